"""What a user's process prints. It goes on to this process's own streams, short of a flood."""

import codecs
import os
import sys
import time
from contextlib import suppress

_ALLOWANCE, _MORE = 1_000_000, 10_000
FLOOD = "printed too much: more than 1 MB, and 10 kB for each tour and each second"


class Output:
    def __init__(self, stdout: int, stderr: int) -> None:
        self._streams = {stdout: "stdout", stderr: "stderr"}
        decoder = codecs.getincrementaldecoder("utf-8")
        self._decoders = {descriptor: decoder("replace") for descriptor in self._streams}
        self._began, self._bytes = time.monotonic(), 0
        self.tours = 0
        self.flooded = False

    def relay(self, descriptor: int) -> bool:
        """Pass on what is waiting. Return False once the stream has ended."""
        data = os.read(descriptor, 1 << 16)
        self._bytes += len(data)
        seconds = time.monotonic() - self._began
        self.flooded |= self._bytes > _ALLOWANCE + _MORE * (self.tours + seconds)
        if data and not self.flooded:
            with suppress(OSError, ValueError, AttributeError):  # Our own stream may be gone.
                stream = getattr(sys, self._streams[descriptor])
                stream.write(self._decoders[descriptor].decode(data))
                stream.flush()
        return bool(data)

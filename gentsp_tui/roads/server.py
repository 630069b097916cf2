"""An OSRM server. Nothing goes to any other address, so a redirection is refused."""

import base64
import contextlib
import hashlib
import json
import socket
import threading
import time
from collections.abc import Iterator, Sequence
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, quote, unquote, urlsplit

import numpy as np

from gentsp_tui.folders import cache_folder
from gentsp_tui.formats.stored.archive import read_archive, write_archive
from gentsp_tui.model.arrays import Reals
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.text import printable, quoted
from gentsp_tui.roads.router import Report, Router, Tables, TooBigError, refusal

TIMEOUT_SECONDS = 30.0
PAUSES = (0.5, 1.0, 2.0, 4.0)
_LONGEST_PAUSE, _CACHED_SECONDS = 30.0, 30 * 86_400
_LARGEST_REPLY, _LONGEST_MESSAGE, _SHORTEST_SECRET = 2**27, 200, 4
_PROFILES = {"bicycle": "bike"}
_TOO_LONG = (413, 414, 431)
"""With these statuses, a server says that a request is too long."""
_CACHE_VERSION = 2
"""The tables of version 1 were not checked, and may hold nulls, or zeros for negative cells."""


class _Response(NamedTuple):
    status: int
    retry_after: float
    """The seconds that the server asks us to wait, or 0."""
    body: bytes


class Server(Router):
    page = 100
    """OSRM takes no larger tables than this, unless it is told to."""

    def __init__(self, url: str, profile: str) -> None:
        try:
            parts = urlsplit(url)
            self._host, self._port = parts.hostname or "", parts.port
            usable = (
                self._host
                and parts.scheme in ("http", "https")
                and "@" not in parts.path + parts.query + parts.fragment
            )
        except ValueError:
            usable = False
        if not usable:  # The message does not repeat the URL, which may hold a password.
            raise InputError(
                "the server's URL is not like http://host:5000 (write / in a password as %2F)"
            )
        self._parts, self._profile = parts, _PROFILES.get(profile, profile)
        self.source = f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path.rstrip('/')}"
        self._headers = {"User-Agent": "GenTSP"}
        if parts.username is not None:
            pair = f"{unquote(parts.username)}:{unquote(parts.password or '')}"
            self._headers["Authorization"] = f"Basic {base64.b64encode(pair.encode()).decode()}"

    def tables(self, places: Reals, report: Report) -> Tables:
        """Fetch the tables, or take them from the cache. Trouble with the cache only costs time."""
        asked = f"{_CACHE_VERSION} {self.source} {self._parts.query} {self._profile}"
        key = hashlib.sha256(asked.encode() + places.tobytes())
        path = cache_folder() / "roads" / f"{key.hexdigest()[:24]}.npz"
        with contextlib.suppress(Exception):  # A damaged archive raises a dozen kinds.
            if time.time() - path.stat().st_mtime < _CACHED_SECONDS:
                return Tables(**read_archive(path))
        tables = super().tables(places, report)
        # Missing legs, or nothing but zeros, may mean a wrong map, which the user will soon mend.
        if np.isfinite(tables.km).all() and tables.km.any():
            with contextlib.suppress(OSError):
                path.parent.mkdir(parents=True, exist_ok=True)
                write_archive(path, tables._asdict())
        return tables

    def table(self, lonlat: Reals, sources: Sequence[int], destinations: Sequence[int]) -> Any:
        options = "annotations=duration,distance"
        for name, indexes in (("sources", sources), ("destinations", destinations)):
            if indexes:
                options += f"&{name}={';'.join(map(str, indexes))}"
        return self._ask("table", lonlat, options, PAUSES)

    def route(self, lonlat: Reals) -> Any:
        options = "overview=full&geometries=geojson&continue_straight=false"
        return self._ask("route", lonlat, options, PAUSES[:2])

    def _ask(self, service: str, lonlat: Reals, options: str, pauses: Sequence[float]) -> Any:
        places = ";".join(f"{lon:.7f},{lat:.7f}" for lon, lat in lonlat.tolist())
        prefix, query = (
            quote(each, safe="/%&=+") for each in (self._parts.path, self._parts.query)
        )
        target = f"{prefix.rstrip('/')}/{service}/v1/{self._profile}/{places}?{options}"
        for pause in (*pauses, None):
            status, retry_after, body = self._get(f"{target}&{query}" if query else target)
            if pause is None or not (status == 429 or status >= 500):
                break
            time.sleep(min(max(pause, retry_after), _LONGEST_PAUSE))
        try:
            reply = dict(json.loads(body))
        except (ValueError, TypeError, RecursionError):
            reply = {}
        if status == 200 and reply.get("code") == "Ok":
            return reply
        if reply.get("code") == "TooBig" or status in _TOO_LONG:
            raise TooBigError(self._complaint(status, reply))
        raise refusal(self._complaint(status, reply), lonlat)

    def _complaint(self, status: int, reply: dict[str, Any]) -> str:
        if "code" in reply:
            code, message = (self._without_secrets(reply.get(key)) for key in ("code", "message"))
            answered = f"{self.source} answered {quoted(code)}"
            return f"{answered}: {message[:_LONGEST_MESSAGE]}" if message else answered
        meaning = {
            200: "but not as OSRM does",
            401: "it wants a user and a password, as in https://user:password@host",
            429: "it has had too many requests: try later",
        }.get(status, "it points to another address" if 300 <= status < 400 else "")
        return f"{self.source} answered with HTTP {status}{meaning and ': '}{meaning}"

    def _without_secrets(self, said: object) -> str:
        """Make the server's words fit to print. They may repeat parts of the request."""
        text, parts = unquote(str(said or "")), self._parts
        values = (value for _, value in parse_qsl(parts.query.replace("+", "%2B")))
        for secret in (unquote(parts.query), *values, unquote(parts.password or "")):
            if len(secret) >= _SHORTEST_SECRET:
                text = text.replace(secret, "…")
        return printable(text)

    def _get(self, target: str) -> _Response:
        kind = HTTPSConnection if self._parts.scheme == "https" else HTTPConnection
        deadline, body = time.monotonic() + TIMEOUT_SECONDS, bytearray()
        try:
            with contextlib.closing(kind(self._host, self._port, timeout=TIMEOUT_SECONDS)) as link:
                link.connect()
                with _cut_off_at(deadline, link.sock):
                    link.request("GET", target, headers=self._headers)
                    response = link.getresponse()
                    while len(body) <= _LARGEST_REPLY and (chunk := response.read1(2**20)):
                        body += chunk
        except TimeoutError:
            raise InputError(f"{self.source} did not answer within {TIMEOUT_SECONDS:g} s") from None
        except (ConnectionResetError, BrokenPipeError):  # So osrm-routed refuses a long URL.
            raise TooBigError(f"{self.source} closed the connection without an answer") from None
        except (OSError, HTTPException, ValueError) as error:
            reason = getattr(error, "strerror", None) or "the connection failed"
            raise InputError(f"cannot reach {self.source}: {reason}") from None
        if len(body) > _LARGEST_REPLY:
            raise InputError(f"{self.source} answered with over {_LARGEST_REPLY:,} bytes")
        wait = response.getheader("Retry-After", "")
        return _Response(response.status, float(wait) if wait.isdecimal() else 0.0, bytes(body))


@contextlib.contextmanager
def _cut_off_at(deadline: float, connection: socket.socket) -> Iterator[None]:
    """Raise `TimeoutError` at the deadline. A socket's own timeout restarts with every byte."""
    late = threading.Event()

    def cut_off() -> None:
        late.set()
        with contextlib.suppress(OSError):
            socket.socket.shutdown(connection, socket.SHUT_RDWR)  # This goes beneath any TLS.

    timer = threading.Timer(deadline - time.monotonic(), cut_off)
    timer.daemon = True
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        if late.is_set():
            raise TimeoutError

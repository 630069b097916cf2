"""The process that forks a supervisor for each request, so that a run waits for no import."""

import gc
import os
import signal
import socket
import sys

from gentsp_tui.solvers.plugins.process import child
from gentsp_tui.solvers.plugins.process.messages import Ends
from gentsp_tui.solvers.plugins.process.supervisor import fork_and_supervise


def main() -> None:
    """Serve until the client hangs up. A child returns from here too, so that Python tidies up."""
    gc.freeze()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    with socket.socket(fileno=int(sys.argv[1])) as requests:
        while descriptors := socket.recv_fds(requests, 1, len(Ends._fields))[1]:
            if os.fork() == 0:
                break
            for descriptor in descriptors:
                os.close(descriptor)
        else:
            os._exit(0)
    for descriptor in descriptors:
        os.set_inheritable(descriptor, False)
    fork_and_supervise(ends := Ends(*descriptors))
    child.serve(ends)

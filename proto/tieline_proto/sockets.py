"""Timeouts on a socket, for both ends of the HTTP door."""

import socket
import struct
import sys

TIMED_OUT = (TimeoutError, BlockingIOError)


def set_timeout(sock: socket.socket, seconds: float) -> None:
    """After so long, a read or a write raises one of `TIMED_OUT`.

    Python's own timeout polls before each, which doubles the system calls and the hand-overs of
    the interpreter lock. Linux can keep the time itself, unless TLS lies between.
    """
    if sys.platform == "linux" and type(sock) is socket.socket:
        timeval = struct.pack("ll", *divmod(round(1e6 * seconds), 1_000_000))
        sock.settimeout(None)
        for option in (socket.SO_RCVTIMEO, socket.SO_SNDTIMEO):
            sock.setsockopt(socket.SOL_SOCKET, option, timeval)
    else:
        sock.settimeout(seconds)

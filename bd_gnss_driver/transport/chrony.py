"""The writer's end of chrony's SOCK reference clock."""

import errno
import os
import socket
import struct

from .base import PortError

# A timeval, the offset, "is only a pulse", the coming leap second, padding, and "SOCK".
_SAMPLE = struct.Struct("@lldiiii")
_MAGIC = 0x534F434B
_LONGEST_PATH = 107  # bytes, in a sockaddr_un


def check_socket_path(path: str) -> None:
    if not os.path.isabs(path) or "\0" in path or len(os.fsencode(path)) > _LONGEST_PATH:
        raise ValueError(
            f"it must be the absolute path in chrony's `refclock SOCK` line, of at most "
            f"{_LONGEST_PATH} bytes, such as /run/chrony.ttyGNSS.sock"
        )


def send_sample(path: str, system_ns: int, true_ns: int) -> None:
    """What the system's clock read at that true time. Never blocks; raises PortError."""
    system_us = system_ns // 1000
    offset = (true_ns - system_us * 1000) / 1e9
    sample = _SAMPLE.pack(*divmod(system_us, 1_000_000), offset, 0, 0, 0, _MAGIC)
    try:
        # chronyd makes its socket anew at each start, so there is no connection to keep.
        with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as line:
            line.sendto(sample, socket.MSG_DONTWAIT, path)
    except OSError as error:
        raise PortError(_explain(path, error)) from error


def _explain(path: str, error: OSError) -> str:
    if error.errno in (errno.ENOENT, errno.ECONNREFUSED):
        return (
            f"chronyd does not listen on {path}. Add `refclock SOCK {path}` to its "
            "configuration, and restart it"
        )
    if error.errno in (errno.EACCES, errno.EPERM):
        return (
            f"No permission to write to {path}. After each start of chronyd, run "
            f"`sudo chgrp dialout {path} && sudo chmod g+w {path}`"
        )
    if error.errno == errno.EAGAIN:
        return f"chronyd does not read what is sent to {path}. Restart it"
    return f"{path} does not work as chronyd's socket: {error.strerror}"

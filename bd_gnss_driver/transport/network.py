"""A receiver behind a network: a TCP server, or a sender of UDP datagrams."""

import re
import socket
from typing import Any
from urllib.parse import urlsplit

from .base import NotWritten, PortError
from .descriptor import DescriptorTransport

_CONNECT_TIME = 2.0  # s
_MAX_READ = 1 << 16
# A pulled cable sends nothing, so only these make a dead connection end, after about 8 s.
_TCP_OPTIONS = {
    "TCP_NODELAY": 1,
    "TCP_KEEPIDLE": 5,
    "TCP_KEEPINTVL": 1,
    "TCP_KEEPCNT": 3,
    "TCP_USER_TIMEOUT": 8000,
}
_LACKS_LINE_END = re.compile(rb"[$!].*\*[0-9A-Fa-f]{2}", re.DOTALL).fullmatch


def _host_and_port(address: str, *, needs_host: bool) -> tuple[str, int]:
    try:
        parts = urlsplit(f"//{address.removesuffix('/')}")
        host = parts.hostname or ""
        host.encode("idna")
        if parts.port and (host or not needs_host) and not (parts.path or parts.username):
            return host, parts.port
    except ValueError:
        pass
    raise ValueError("it must end in host:port, with a port from 1 to 65535")


class _SocketTransport(DescriptorTransport[socket.socket]):
    def read(self, timeout: float | None) -> bytes:
        handle, readable = self._handle, self._readable
        if handle is None or readable is None:
            raise PortError(f"{self.name} is closed")
        try:
            return self._receive(handle) if readable.wait(timeout) else b""
        except BlockingIOError:
            return b""
        except OSError as error:
            raise PortError(f"Lost {self.name}: {error.strerror}") from error

    def _receive(self, handle: socket.socket) -> bytes:
        raise NotImplementedError


class TcpTransport(_SocketTransport):
    def __init__(self, address: str) -> None:
        """Raises ValueError."""
        super().__init__(f"tcp://{address}")
        self._address = _host_and_port(address, needs_host=True)

    def open(self) -> None:
        try:
            handle = socket.create_connection(self._address, _CONNECT_TIME)
        except OSError as error:
            raise PortError(
                f"Cannot connect to {self.name}: {error.strerror or error}. Check the address, "
                "and that the receiver's TCP server is on and has no other client"
            ) from error
        handle.setblocking(False)
        handle.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        for name, value in _TCP_OPTIONS.items():
            if hasattr(socket, name):
                handle.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)
        self._attach(handle)

    def _receive(self, handle: socket.socket) -> bytes:
        if data := handle.recv(_MAX_READ):
            return data
        raise PortError(f"Lost {self.name}: the other end closed the connection")


class UdpTransport(_SocketTransport):
    """It listens, and writes each frame as one datagram to whoever sent last."""

    def __init__(self, address: str) -> None:
        """Raises ValueError."""
        super().__init__(f"udp://{address}")
        self._address = _host_and_port(address, needs_host=False)
        self._sender: Any = None

    def open(self) -> None:
        host, port = self._address
        handle = socket.socket(
            socket.AF_INET6 if ":" in host else socket.AF_INET, socket.SOCK_DGRAM
        )
        try:
            handle.bind((host, port))
        except OSError as error:
            handle.close()
            raise PortError(
                f"Cannot listen on {self.name}: {error.strerror}. The host must be an address of "
                "this computer, and the port free"
            ) from error
        handle.setblocking(False)
        self._sender = None
        self._attach(handle)

    def _receive(self, handle: socket.socket) -> bytes:
        data, self._sender = handle.recvfrom(_MAX_READ)
        # Without its line end, the last sentence would wait for the next datagram.
        return data + b"\r\n" if data[-3:-2] == b"*" and _LACKS_LINE_END(data) else data

    def write(self, data: bytes) -> None:
        with self._write_lock:
            if (handle := self._handle) is None or self._sender is None:
                raise NotWritten(f"nothing has come to {self.name} yet, so it has nobody to answer")
            try:
                handle.sendto(data, self._sender)
            except OSError as error:
                raise NotWritten(f"{self.name} cannot send: {error.strerror}") from error

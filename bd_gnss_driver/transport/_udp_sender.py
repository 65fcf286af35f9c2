"""Datagrams to an address that is known beforehand, as from a base station to a rover."""

import socket

from .base import PortError
from .network import UdpTransport


class UdpSender(UdpTransport):
    """It binds no port of its choice, and ignores whatever comes back."""

    def __init__(self, address: str) -> None:
        """Raises ValueError."""
        super().__init__(address)
        if not self._address[0]:
            raise ValueError("it must name the host to send to")

    def open(self) -> None:
        try:
            family, *_, target = socket.getaddrinfo(*self._address, type=socket.SOCK_DGRAM)[0]
            handle = socket.socket(family, socket.SOCK_DGRAM)
        except OSError as error:
            raise PortError(f"Cannot send to {self.name}: {error.strerror}") from error
        handle.setblocking(False)
        handle.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
        self._sender = target
        self._attach(handle)

    def _receive(self, handle: socket.socket) -> bytes:
        handle.recv(1)
        return b""

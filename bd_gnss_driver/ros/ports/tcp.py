"""`tcp://host:port`: a receiver or a serial server that accepts a connection."""

from typing import TYPE_CHECKING

from ...transport.network import TcpTransport

if TYPE_CHECKING:
    from ..driver import Driver


def create(address: str, _driver: "Driver") -> TcpTransport:
    return TcpTransport(address)

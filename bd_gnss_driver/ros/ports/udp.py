"""`udp://host:port`: listens there for datagrams."""

from typing import TYPE_CHECKING

from ...transport.network import UdpTransport

if TYPE_CHECKING:
    from ..driver import Driver


def create(address: str, _driver: "Driver") -> UdpTransport:
    return UdpTransport(address)

"""A serial device."""

from typing import TYPE_CHECKING

from ...transport.serial_port import SerialTransport

if TYPE_CHECKING:
    from ..driver import Driver


def create(address: str, driver: "Driver") -> SerialTransport:
    return SerialTransport(address, driver.parameters["baud"])

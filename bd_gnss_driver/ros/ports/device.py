"""A serial device."""

from typing import TYPE_CHECKING

from ...transport.serial_port import SerialTransport

if TYPE_CHECKING:
    from ..driver import Driver


def create(address: str, driver: "Driver") -> SerialTransport:
    values = driver.parameters
    return SerialTransport(address, values["baud"], require_checksum=values["require_checksum"])

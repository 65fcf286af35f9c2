"""How a u-blox receiver answers a command."""

from .. import _packed as p
from .._framings.ublox import UBX
from .._packed import block, message
from ..declaration import Sentence


@message(UBX, "ACK-ACK", 0x0501)
class AckAck(Sentence):
    """The command was carried out."""

    command_class: int | None = p.integer("B", "of the command")
    command_id: int | None = p.integer("B", "of the command")


@message(UBX, "ACK-NAK", 0x0500)
class AckNak(Sentence):
    """The command was refused, and changed nothing."""

    command_class: int | None = p.integer("B", "of the command")
    command_id: int | None = p.integer("B", "of the command")


@block()
class Extension:
    """One line of MON-VER."""

    text: str | None = p.text(30, "such as PROTVER=27.31, MOD=ZED-F9P or GPS;GLO;GAL;BDS")


@message(UBX, "MON-VER", 0x0A04)
class MonVer(Sentence):
    """The model and its firmware."""

    software: str | None = p.text(30, "its version")
    hardware: str | None = p.text(10, "its version")
    extensions: tuple[Extension, ...] = p.repeated(Extension, "further lines")

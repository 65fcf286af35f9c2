"""Protocol 2.1: what a terminal and an inertial navigator tell each other."""

import dataclasses
import re
import struct
from collections.abc import Callable
from typing import Any, ClassVar

from .. import fields as f
from ..checksums import xor
from ..declaration import FRAMINGS, Framing, Layout, Sentence, declared_fields, sentence

# Far above any vehicle's, and low enough that no text can pass for a binary frame's value.
_FASTEST, _HARDEST = 100_000.0, 10_000.0


def _velocity(axis: str) -> Any:
    return f.number(axis, "m/s", low=-_FASTEST, high=_FASTEST)


def _acceleration(axis: str) -> Any:
    return f.number(axis, "m/s^2", low=-_HARDEST, high=_HARDEST)


@sentence("IHI", sample="$CCIHI,101530.25,1.5,-2.25,0.1,0.01,-0.02,0.3*7B", least=7, talker="CC")
class IHI(Sentence):
    """Inertial aiding for the terminal. North comes before east."""

    time: float | None = f.time_of_day()
    velocity_north: float | None = _velocity("north")
    velocity_east: float | None = _velocity("east")
    velocity_up: float | None = _velocity("up")
    acceleration_north: float | None = _acceleration("north")
    acceleration_east: float | None = _acceleration("east")
    acceleration_up: float | None = _acceleration("up")


@sentence(
    "IHO",
    sample="$BDIHO,8,1,101530.25,6,-12000000.5,35000000.25,18000000.0,-1200.5,300.25,900.0,"
    "36500000.75,-150.5,2.5,0.01*45",
    least=12,
    talker="BD",
)
class IHO(Sentence):
    """One satellite's measurements for an inertial navigator."""

    total: int | None = f.integer("sentences in the group", high=999)
    number: int | None = f.integer("of this sentence", high=999)
    time: float | None = f.time_of_day("UTC of the measurement")
    prn: int | None = f.integer("of the satellite", high=999)
    x: float | None = f.number("of the satellite, ECEF", "m")
    y: float | None = f.number("of the satellite, ECEF", "m")
    z: float | None = f.number("of the satellite, ECEF", "m")
    velocity_x: float | None = f.number("of the satellite, ECEF", "m/s")
    velocity_y: float | None = f.number("of the satellite, ECEF", "m/s")
    velocity_z: float | None = f.number("of the satellite, ECEF", "m/s")
    pseudorange: float | None = f.number("as measured", "m")
    pseudorange_rate: float | None = f.number("as measured", "m/s")
    pseudorange_bias: float | None = f.number("of the pseudorange", "m")
    pseudorange_rate_bias: float | None = f.number("of its rate", "m/s")


def _crc8(data: bytes) -> int:
    crc = 0
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc << 1 ^ (0x107 if crc & 0x80 else 0)
    return crc


AIDING_CHECKSUMS: dict[str, Callable[[bytes], int]] = {
    "xor": xor,
    "sum": lambda data: sum(data) & 0xFF,
    "crc8": _crc8,
    "xor_after_sync": lambda data: xor(data[2:]),
    "sum_after_sync": lambda data: sum(data[2:]) & 0xFF,
    "crc8_after_sync": lambda data: _crc8(data[2:]),
}
"""The protocol names no algorithm. Its other binary frames use `xor`."""

_VALUES = struct.Struct(">9iIB")
_HEAD = bytes([0x55, 0xAA, 0x01, _VALUES.size])
_LENGTH = len(_HEAD) + _VALUES.size + 1
_STEPS_PER_UNIT = (100,) * 6 + (1000,) * 3 + (10**7, 1)
_SENTENCE_START = re.compile(rb"[$#!][A-Z]{4}").search
_LAST_GUARDED_BYTE = 36  # the top byte of the last acceleration, which no text can be


def _position(axis: str) -> Any:
    return f.number(axis, "m", low=-(2**31) / 100, high=(2**31 - 1) / 100)


@dataclasses.dataclass(frozen=True, slots=True, kw_only=True)
class AidingFrame(Sentence):
    """Binary inertial aiding. That its axes are ECEF, and its checksum, are inferred."""

    type: ClassVar[str] = "INS"
    layout: ClassVar[Layout] = Layout()

    x: float = _position("X")
    y: float = _position("Y")
    z: float = _position("Z")
    velocity_x: float = _velocity("X")
    velocity_y: float = _velocity("Y")
    velocity_z: float = _velocity("Z")
    acceleration_x: float = _acceleration("X")
    acceleration_y: float = _acceleration("Y")
    acceleration_z: float = _acceleration("Z")
    since_pps: float = f.number("from that pulse to the sample", "s", low=0, high=429.4967295)
    pps_count: int = f.integer("the pulse's second of the BeiDou week, modulo 256", high=255)
    checksum: str = dataclasses.field(default="xor", compare=False)

    def encode(self) -> bytes:
        data = _HEAD + _VALUES.pack(*self._steps())
        return data + bytes([AIDING_CHECKSUMS[self.checksum](data)])

    def _steps(self) -> list[int]:
        steps = []
        for (name, kind), scale in zip(declared_fields(AidingFrame), _STEPS_PER_UNIT, strict=True):
            value = getattr(self, name)
            try:
                if value is None:
                    raise ValueError("the frame has no empty field")
                kind.write(value)
            except ValueError as error:
                raise ValueError(f"{self.type} {name}: {error}") from None
            steps.append(round(value * scale))
        return steps


def _decode(data: bytes) -> AidingFrame:
    fitting = [name for name, check in AIDING_CHECKSUMS.items() if check(data[:-1]) == data[-1]]
    if not fitting or _SENTENCE_START(data, _LAST_GUARDED_BYTE):
        raise ValueError("the INS frame is cut off, or no known checksum fits it")
    steps = _VALUES.unpack(data[len(_HEAD) : -1])
    values: dict[str, Any] = {
        name: step if scale == 1 else step / scale
        for (name, _), step, scale in zip(
            declared_fields(AidingFrame), steps, _STEPS_PER_UNIT, strict=True
        )
    }
    record = AidingFrame(**values, checksum=fitting[0])
    record._steps()
    return record


FRAMINGS.append(Framing(_HEAD, _LENGTH, lambda _data: _LENGTH, _decode))

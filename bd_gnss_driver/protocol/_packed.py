"""Declaring a message that exists only in binary: scales, bit fields and repeated groups.

Fields stand in the order of the wire. `code` is that of `struct`, and `skip` counts the reserved
bytes before a field. A number that is out of range reads as None and is counted, and so the rest
of the record is kept. One that equals `unusable` reads as None too, and None is packed as it.
"""

import struct
from collections import namedtuple
from collections.abc import Callable
from typing import Any, TypeVar, cast

from . import fields as f
from .binary import Bits, Column, Group, Packing, packed, padding, structure
from .declaration import Layout, Sentence, as_record, dataclass_transform
from .envelopes import Envelope

_S = TypeVar("_S", bound=Sentence)
_B = TypeVar("_B")


@dataclass_transform(frozen_default=True, kw_only_default=True)
def message(
    envelope: Envelope,
    name: str,
    message_id: int,
    *,
    size: int = 0,
    when: Callable[[bytes], bool] | None = None,
) -> Callable[[type[_S]], type[_S]]:
    """Makes a class of these fields a record. `Envelope.carry` explains the arguments."""
    return lambda cls: envelope.carry(message_id, as_record(cls, name, Layout()), size, when)


def _no_text(*_: Any) -> Any:
    raise ValueError("it has no text form")


def _field(
    packing: Packing,
    meaning: str,
    unit: str = "",
    limits: tuple[float, float] | None = None,
    default: Any = None,
) -> Any:
    kind = f.Kind(_no_text, _no_text, meaning, unit, salvage=f.unknown, limits=limits)
    return packed(packing, f.declare(kind, default))


def integer(
    code: str, meaning: str, unit: str = "", *, skip: int = 0, unusable: int | None = None
) -> Any:
    return _field(Packing(code, filler=unusable or 0, unusable=unusable, skip=skip), meaning, unit)


def number(
    code: str,
    meaning: str,
    unit: str = "",
    *,
    step: float = 1,
    within: tuple[float, float] = (-f.LARGEST, f.LARGEST),
    skip: int = 0,
    unusable: float | None = None,
) -> Any:
    """A real number, packed as a count of `step` or as a float."""
    # Dividing by a whole number gives the float that is nearest to the decimal.
    per_unit = None if step == 1 and code in "fd" else float(f"{1 / step:.15g}")
    packing = Packing(code, filler=unusable or 0, per_unit=per_unit, unusable=unusable, skip=skip)
    return _field(packing, meaning, unit, within)


def text(length: int, meaning: str, *, skip: int = 0) -> Any:
    """Characters, filled up with zeros."""

    def write(value: str) -> bytes:
        if len(value) > length:
            raise ValueError(f"{value!r} has more than {length} characters")
        return value.encode("latin-1")

    def read(data: bytes) -> str | None:
        return data.partition(b"\0")[0].decode("latin-1") or None

    return _field(Packing(f"{length}s", read, write, b"", skip=skip), meaning)


def rest(meaning: str) -> Any:
    """The bytes behind all other fields."""
    return _field(Packing("", filler=b""), meaning, default=b"")


class Word:
    """An unsigned number that neighbouring fields share. Bits that none names are ignored."""

    def __init__(self, code: str, *, skip: int = 0) -> None:
        self._packing = Packing(code, filler=0, skip=skip)
        self._width = 8 * struct.calcsize("<" + code)

    def flag(self, bit: int, meaning: str) -> Any:
        return _field(self._at(bit, 1, bool), meaning, default=False)

    def bits(self, first: int, width: int, meaning: str, *, signed: bool = False) -> Any:
        least = -(1 << width - 1) if signed else 0
        limits = (least, least + (1 << width) - 1)
        return _field(self._at(first, width, int if signed else None), meaning, "", limits, 0)

    def _at(self, first: int, width: int, form: type | None) -> Packing:
        if first + width > self._width:
            raise ValueError(f"bit {first + width - 1} is beyond a word of {self._width}")
        return self._packing._replace(bits=Bits(self, first, width, form))


@dataclass_transform(frozen_default=True)
def block(size: int = 0) -> Callable[[type[_B]], type[_B]]:
    """Makes a class of these fields a named tuple, for `repeated` and `optional`.

    size: the length of a block that ends in reserved bytes.
    """

    def make(declared: Any) -> Any:
        fields = {name: vars(declared)[name] for name in declared.__annotations__}
        defaults, module = [field.default for field in fields.values()], declared.__module__
        cls = cast(Any, namedtuple)(declared.__name__, fields, defaults=defaults, module=module)
        cls.__doc__, cls.__annotations__ = declared.__doc__, declared.__annotations__
        cls.kinds = {name: f.kind_of(field) for name, field in fields.items()}
        cls.columns = [Column(name, field.metadata["packing"]) for name, field in fields.items()]
        cls.columns.append(padding(max(size - structure(cls.columns).size, 0)))
        return cls

    return make


def repeated(
    of: type, meaning: str, *, count: str | None = None, size: str | None = None, skip: int = 0
) -> Any:
    """A tuple of blocks. `count` and `size` name earlier fields, which encoding fills in."""
    return _field(Packing("", skip=skip, group=Group(of, count, size)), meaning, default=())


def optional(of: type, meaning: str, *, flag: str) -> Any:
    """A block that is there only if an earlier flag is set, which encoding does."""
    return _field(Packing("", group=Group(of, flag, None, is_single=True)), meaning)

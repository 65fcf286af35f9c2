"""The binary form of a declared field, and the code that unpacks and packs whole records."""

import dataclasses
import math
import struct
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from . import fields as f
from .declaration import BadValue, Sentence, declared_fields
from .decoding import writable_twin

_MOST_REMEMBERED = 256


class Packing(NamedTuple):
    code: str
    """For struct, little-endian. Empty takes the bytes that follow all other fields."""
    read: Callable[[Any], Any] | None = None
    write: Callable[[Any], Any] | None = None
    filler: Any = None
    """What None is packed as. Without it, the field must have a value."""
    per_unit: float | None = None
    """The scale: so many steps of the packed number make one unit of the field."""
    unusable: Any = None
    """The packed value that means "do not use", and reads as None."""
    skip: int = 0
    """Reserved bytes before the field."""
    bits: "Bits | None" = None
    group: "Group | None" = None


class Bits(NamedTuple):
    """A field's place in a number that it shares with its neighbours of the same `word`."""

    word: object
    first: int
    width: int
    form: type | None = None
    """`bool` for a flag, and `int` for two's complement."""


class Group(NamedTuple):
    """Blocks of one layout, behind the fixed fields."""

    block: Any
    """A named tuple with `columns` and `kinds`."""
    counter: str | None
    """The field that says how many there are. Without it, they fill the frame."""
    size: str | None
    """The field that says how long each is, where a newer revision may lengthen them."""
    is_single: bool = False
    """`counter` is a flag, and the value is the block or None."""


class Column(NamedTuple):
    """A stretch of a frame. One without a name is padding."""

    name: str
    packing: Packing


def padding(size: int) -> Column:
    return Column("", Packing(f"{size}x"))


class _Remembered(dict[Any, Any]):
    """Most values repeat from frame to frame, and a look-up costs less than a call."""

    def __init__(self, make: Callable[[Any], Any]) -> None:
        super().__init__()
        self._make = make

    def __missing__(self, key: Any) -> Any:
        if len(self) >= _MOST_REMEMBERED:
            self.clear()
        value = self[key] = self._make(key)
        return value


def converted(
    code: str, read: Callable[[Any], Any], write: Callable[[Any], Any], filler: Any = 0
) -> Packing:
    return Packing(code, _Remembered(read).__getitem__, write, filler)


def words(code: str, table: Mapping[int, str], filler: int | None = None) -> Packing:
    """A number for what the text form says in a word. One that is in no table reads as digits."""
    numbers = {word: number for number, word in table.items()}

    def write(word: str) -> int:
        if word not in numbers and not word.isdecimal():
            raise ValueError(f"{word!r} has no binary code")
        return numbers[word] if word in numbers else int(word)

    return converted(code, lambda number: table.get(number, str(number)), write, filler)


def hex_digits(code: str) -> Packing:
    """A number that the record keeps as the text form spells it."""
    spell = f"{{:0{2 * struct.calcsize('<' + code)}x}}".format
    return converted(code, spell, lambda text: int(text, 16))


def _read_characters(data: bytes) -> str | None:
    return data.partition(b"\0")[0].decode("latin-1") or None


def _write_characters(text: str) -> bytes:
    if len(text) > 4:
        raise ValueError(f"{text!r} has more than four characters")
    return text.encode("latin-1")


FOUR_CHARACTERS = converted("4s", _read_characters, _write_characters, b"")


def packed(packing: Packing, field: Any) -> Any:
    """Gives a field its binary form."""
    metadata = {**field.metadata, "packing": packing}
    return dataclasses.field(default=field.default, metadata=metadata)


def _real(code: str) -> Callable[[Any], Any]:
    # A minor field reads NaN as None, so no zero passes for a measurement.
    return lambda field: packed(
        Packing(code, filler=math.nan if f.kind_of(field).salvage else None), field
    )


def _whole(code: str) -> Callable[[Any], Any]:
    return lambda field: packed(Packing(code, filler=0), field)


f32, f64 = _real("f"), _real("d")
u8, u16, u32, i32 = _whole("B"), _whole("H"), _whole("I"), _whole("i")


def columns_of(cls: type[Sentence]) -> list[Column]:
    packable = (each for each in dataclasses.fields(cls) if "packing" in each.metadata)
    return [Column(each.name, each.metadata["packing"]) for each in packable]


def _cells(columns: Iterable[Column]) -> list[list[Column]]:
    """The columns by the packed value that holds them, which only bit fields share."""
    cells: list[list[Column]] = []
    for column in columns:
        bits, before = column.packing.bits, cells[-1][0].packing.bits if cells else None
        if bits and before and bits.word is before.word:
            cells[-1].append(column)
        else:
            cells.append([column])
    return cells


def structure(columns: Iterable[Column]) -> struct.Struct:
    firsts = (cell[0].packing for cell in _cells(columns))
    return struct.Struct("<" + "".join(f"{each.skip}x{each.code}" for each in firsts))


def _can_exceed(packing: Packing, low: float, high: float) -> bool:
    if packing.read or packing.code not in tuple("BHIbhi"):
        return True
    bits = packing.bits
    span = 1 << (bits.width if bits else 8 * struct.calcsize("<" + packing.code))
    least = -span // 2 if packing.code.islower() or (bits and bits.form is int) else 0
    per_unit = packing.per_unit or 1
    return low > least / per_unit or high < (least + span - 1) / per_unit


def _bad_value(record: Sentence, lost: list[tuple[str, Any]]) -> BadValue:
    kinds = dict(declared_fields(record.__class__))
    for name, value in lost:
        if kinds[name].salvage is None:
            return BadValue(f"{record.type} {name}: {value!r} is out of range")
    return BadValue(f"{record.type} has bad minor fields", record, [name for name, _ in lost])


def _blocks(
    layout: struct.Struct, data: bytes, count: int | None, size: int
) -> tuple[Iterable[tuple[Any, ...]], bytes]:
    """The packed values of each block of a group, and the bytes behind the last."""
    if count is None:
        count = len(data) // size
    end = count * size
    if end > len(data) or (count and size < layout.size):
        raise BadValue(f"{count} blocks of {size} bytes do not fit their layout or their frame")
    if size == layout.size:
        return layout.iter_unpack(data[:end]), data[end:]
    return [layout.unpack_from(data, index * size) for index in range(count)], data[end:]


def _readings(
    columns: Sequence[Column], kinds: Mapping[str, f.Kind], scope: dict[str, Any], group: str = ""
) -> tuple[str, dict[str, str]]:
    """Source: the targets of an unpacking, and an expression of them for each field."""
    targets, values = "", {}
    for cell in _cells(column for column in columns if column.name):
        packed_value = f"{group}_{cell[0].name}"
        targets += f"{packed_value}, " if cell[0].packing.code else ""
        for name, packing in cell:
            raw = packed_value if packing.code else "rest"
            if packing.bits:
                _, first, width, form = packing.bits
                raw = f"({raw} >> {first} & {(1 << width) - 1})"
                if form is bool:
                    raw = f"({raw} == 1)"
                elif form is int:
                    raw = f"(({raw} ^ {1 << width - 1}) - {1 << width - 1})"
            value = f"{raw} / {packing.per_unit!r}" if packing.per_unit else raw
            if packing.read:
                scope[f"read_{group}_{name}"] = packing.read
                value = f"read_{group}_{name}({value})"
            if (limits := kinds[name].limits) and _can_exceed(packing, *limits):
                value = f"value if {limits[0]!r} <= (value := {value}) <= {limits[1]!r}"
                value += f" else lost.append(({group or name!r}, value))"
            if packing.unusable is not None:
                value = f"None if {raw} == {packing.unusable!r} else {value}"
            values[name] = value
    return targets, values


def _group_reading(name: str, group: Group, scope: dict[str, Any]) -> list[str]:
    layout = scope[f"layout_{name}"] = structure(group.block.columns)
    scope[f"block_{name}"] = group.block
    targets, values = _readings(group.block.columns, group.block.kinds, scope, name)
    count = group.counter and f"record.{group.counter}"
    size = f"record.{group.size}" if group.size else layout.size
    block = f"new_tuple(block_{name}, ({', '.join(values.values())},))"
    return [
        f"  rows, rest = blocks(layout_{name}, rest, {count}, {size})",
        f"  rows = [{block} for {targets} in rows]",
        f"  record.{name} = {'rows[0] if rows else None' if group.is_single else 'tuple(rows)'}",
    ]


def unpacker(
    cls: type[Sentence], columns: Sequence[Column], check_bytes: int = 4
) -> Callable[[bytes], Sentence]:
    """A straight-line function from an intact frame, which ends in `check_bytes` of check, to its
    record. It raises BadValue. Only the declaration enters its source.
    """
    layout, kinds = structure(columns), dict(declared_fields(cls))
    scope = {"frozen": cls, "twin": writable_twin(cls), "new": object.__new__}
    scope |= {"unpack": layout.unpack_from, "BadValue": BadValue, "bad_value": _bad_value}
    scope |= {"blocks": _blocks, "new_tuple": tuple.__new__}
    targets, values = _readings(columns, kinds, scope)
    groups = {name: packing.group for name, packing in columns if packing.group}
    has_rest = any(not packing.code for _, packing in columns)
    lines = [
        "def decode(wire):",
        f"  if len(wire) < {layout.size + check_bytes}: raise BadValue('{cls.type} is too short')",
        f"  ({targets}) = unpack(wire)",
        f"  rest = wire[{layout.size}:{-check_bytes or ''}]" if has_rest else "",
        "  record = new(twin)",
        "  record.wire = wire",
        "  record.talker = None",
        "  lost = []",
        *(f"  record.{name} = {values.get(name)}" for name in kinds if name not in groups),
        *(line for name, group in groups.items() for line in _group_reading(name, group, scope)),
    ]
    lines += ["  record.__class__ = frozen", "  if lost: raise bad_value(record, lost)"]
    exec(compile("\n".join([*lines, "  return record"]), f"<{cls.type}>", "exec"), scope)
    decode: Callable[[bytes], Sentence] = scope["decode"]
    return decode


def pack(record: Sentence, columns: Iterable[Column]) -> bytearray:
    """Padding is zeros, and a group sets its own count and size. Raises ValueError on an
    impossible value.
    """
    try:
        return _pack_fields(record, list(columns), dict(declared_fields(record.__class__)))
    except ValueError as error:
        raise ValueError(f"{record.type} {error}") from None


def _pack_fields(source: Any, columns: Sequence[Column], kinds: Mapping[str, f.Kind]) -> bytearray:
    values = {name: getattr(source, name) for name, _ in columns if name}
    for name, packing in columns:
        if group := packing.group:
            if group.is_single:
                values[name] = () if values[name] is None else (values[name],)
            if group.counter:
                values[group.counter] = len(values[name])
            if group.size:
                values[group.size] = structure(group.block.columns).size
    data = bytearray()
    for cell in _cells(columns):
        name, first = cell[0]
        data += bytes(first.skip)
        try:
            if not name:
                data += struct.pack(first.code)
            elif first.group:
                for block in values[name]:
                    data += _pack_fields(block, first.group.block.columns, first.group.block.kinds)
            else:
                raws = []
                for name, packing in cell:
                    raws.append(_raw_value(values[name], packing, kinds[name].limits))
                raw = sum(raws) if first.bits else raws[0]
                data += struct.pack("<" + first.code, raw) if first.code else bytes(raw)
        except (ValueError, OverflowError, struct.error) as error:
            raise ValueError(f"{name}: {error}") from None
    return data


def _raw_value(value: Any, packing: Packing, limits: tuple[float, float] | None) -> Any:
    if value is None:
        if packing.filler is None:
            raise ValueError("the binary form cannot leave it empty")
        value = packing.filler
    elif limits and not limits[0] <= value <= limits[1]:
        raise ValueError(f"{value!r} is not from {limits[0]:g} to {limits[1]:g}")
    elif packing.write:
        value = packing.write(value)
    elif packing.per_unit:
        value *= packing.per_unit
        value = value if packing.code in "fd" else round(value)
    if bits := packing.bits:
        return (value & (1 << bits.width) - 1) << bits.first
    return value

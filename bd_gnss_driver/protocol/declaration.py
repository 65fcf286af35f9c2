"""Declaring a sentence once, for decoding, encoding, JSON and the reference."""

import dataclasses
import datetime
from collections.abc import Callable, Iterator, Sequence
from typing import Any, ClassVar, TypeVar

from .checksums import Checksum, frame
from .fields import Kind
from .lean_dataclass import dataclass_transform as dataclass_transform
from .lean_dataclass import lean_dataclass


@dataclasses.dataclass(frozen=True)
class Layout:
    """How a sentence stands on the wire. `sentence` explains the fields."""

    sample: str = ""
    least: int = 0
    talker: str | None = None
    when: Callable[[list[str]], bool] | None = None
    start: str = "$"
    checksum: Checksum = Checksum.XOR
    free_text: bool = False
    address: str | None = None


@dataclasses.dataclass(frozen=True, slots=True, kw_only=True)
class Sentence:
    """One decoded record. Its fields are those that its class declares."""

    type: ClassVar[str]
    layout: ClassVar[Layout]

    talker: str | None = None
    wire: bytes | None = dataclasses.field(default=None, init=False, compare=False, repr=False)
    """The sentence as it came, without its line end; None if it was not parsed."""

    def __post_init__(self) -> None:
        if self.talker is None and self.layout.talker:
            object.__setattr__(self, "talker", self.layout.talker)

    @staticmethod
    def from_wire(texts: list[str]) -> list[str]:
        """Brings a line whose shape varies into the declared order of fields."""
        return texts

    @staticmethod
    def to_wire(texts: list[str]) -> list[str]:
        """The reverse of `from_wire`."""
        return texts

    @property
    def signature(self) -> bytes:
        """A few bytes of `wire` that all sentences of this kind share, to find them in a stream."""
        return (self.wire or b"").partition(b",")[0]

    def encode(self) -> bytes:
        """The line, with checksum and line end. Raises ValueError on an impossible value."""
        texts: list[str] = []
        needed = 0
        for name, kind in declared_fields(self.__class__):
            value = getattr(self, name)
            try:
                texts += kind.write(value)
            except ValueError as error:
                raise ValueError(f"{self.type} {name}: {error}") from None
            if value is not None or not kind.optional:
                needed = len(texts)
        address = [] if self.layout.address else [(self.talker or "") + self.type]
        body = ",".join(address + self.to_wire(texts[:needed]))
        return frame(body.encode("latin-1"), self.layout.start.encode(), self.layout.checksum)

    def as_dict(self) -> dict[str, Any]:
        """`type`, `talker` and the fields, in JSON's types."""
        plain: dict[str, Any] = {"type": self.type}
        for name in _names(self.__class__):
            value = getattr(self, name)
            plain[name] = value if value.__class__ in _PLAIN else _plain(value)
        return plain


_PLAIN = frozenset((type(None), bool, int, float, str))


_NAMES: dict[type, list[str]] = {}


def _names(cls: type[Sentence]) -> list[str]:
    if cls not in _NAMES:
        _NAMES[cls] = [field.name for field in dataclasses.fields(cls) if field.name != "wire"]
    return _NAMES[cls]


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        if hasattr(value, "_asdict"):
            return {
                name: item if item.__class__ in _PLAIN else _plain(item)
                for name, item in value._asdict().items()
            }
        return [_plain(item) for item in value]
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, bytes):
        return value.hex().upper()
    return value


def declared_fields(cls: type[Sentence]) -> Iterator[tuple[str, Kind]]:
    for field in dataclasses.fields(cls):
        if "kind" in field.metadata:
            yield field.name, field.metadata["kind"]


@dataclasses.dataclass(frozen=True, slots=True, kw_only=True)
class Unknown(Sentence):
    """A sentence with no declaration, kept as it came."""

    type: ClassVar[str] = "unknown"
    layout: ClassVar[Layout] = Layout()

    address: str
    fields: tuple[str, ...]
    text: str
    """The whole line without its end, one character a byte."""

    def encode(self) -> bytes:
        return self.text.encode("latin-1") + b"\r\n"


@dataclasses.dataclass(frozen=True, slots=True, kw_only=True)
class UnknownFrame(Unknown):
    """An intact binary frame with no declaration. `address` names it, and `text` is it in hex."""

    @classmethod
    def of(cls, name: str, frame: bytes) -> "UnknownFrame":
        return cls(address=name, fields=(), text=frame.hex().upper())

    def encode(self) -> bytes:
        return bytes.fromhex(self.text)


DECLARED: dict[str, list[type[Sentence]]] = {}
"""By the address without its talker. Dialects that share a name share a list."""

_RECORDS: list[type[Sentence]] = []
"""Whatever caches an address compares this list's length, and so notices a later declaration."""

_S = TypeVar("_S", bound=Sentence)


def as_record(cls: type[_S], name: str, layout: Layout) -> type[_S]:
    cls = lean_dataclass(cls)
    cls.type = name
    cls.layout = layout
    _RECORDS.append(cls)
    return cls


@dataclass_transform(frozen_default=True, kw_only_default=True)
def sentence(
    name: str,
    *,
    sample: str,
    least: int,
    talker: str | None = "GN",
    when: Callable[[list[str]], bool] | None = None,
    start: str = "$",
    checksum: Checksum = Checksum.XOR,
    free_text: bool = False,
    address: str | None = None,
) -> Callable[[type[_S]], type[_S]]:
    """Makes a class of field kinds a record and tells the parser of it.

    name: the type. In `PTNL,AVR` the first field is part of the name.
    sample: a line as a device would send it, without its end.
    least: the fewest fields that make sense. Missing ones read as None; extra ones are ignored.
    talker: the default when encoding, or None where `name` is the whole address.
    when: tells this layout from others of the same name by the line's fields. The layout with
        no `when` takes the remaining lines.
    checksum: the one to write. XOR and CRC-32 are both always accepted.
    free_text: the last field may hold any byte but a line end, `$` and `*` included.
    address: a regular expression, for a form that many addresses share. It takes the lines that
        no name claims, and the whole address is then its first field.
    """

    def register(cls: type[_S]) -> type[_S]:
        layout = Layout(sample, least, talker, when, start, checksum, free_text, address)
        cls = as_record(cls, name, layout)
        DECLARED.setdefault(name.partition(",")[0], []).append(cls)
        return cls

    return register


class BadValue(ValueError):
    """An intact frame holds what cannot be right. If all `lost` is minor, it has a record."""

    def __init__(
        self, problem: str, record: Sentence | None = None, lost: Sequence[str] = ()
    ) -> None:
        super().__init__(problem)
        self.record, self.lost = record, lost


@dataclasses.dataclass(frozen=True)
class Framing:
    """A frame that is not a line with a checksum: binary, or a bare reply."""

    prefix: bytes
    longest: int
    measure: Callable[[bytes], int | None]
    """Given up to `longest` bytes from the prefix on: the frame's length, 0 for a false header,
    or None while there are too few bytes to tell. More bytes must not change an answer."""
    decode: Callable[[bytes], Sentence]
    """Raises ValueError on a damaged frame, and BadValue on an intact one."""
    foreign: str = ""
    """The name of a protocol whose frames are only counted."""
    advice: str = ""
    """What to tell a user whose receiver sends such frames, but none with a position."""

    def is_intact(self, frame: bytes) -> bool:
        try:
            self.decode(frame)
        except ValueError as error:
            return isinstance(error, BadValue)
        return True


FRAMINGS: list[Framing] = []

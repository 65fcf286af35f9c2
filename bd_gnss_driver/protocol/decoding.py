"""From the fields of an intact line to its record."""

import re
from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any, NamedTuple

from .checksums import Checksum
from .declaration import _RECORDS, DECLARED, Sentence, Unknown, declared_fields
from .fields import read_or_salvage

Decoder = Callable[[str | None, list[str], bytes], Sentence]
"""Takes the talker, the fields after the address, and the line. Raises ValueError."""


class BadField(ValueError):
    """A line has the fields that it needs, but one of them cannot be right."""

    def __init__(self, problem: str, cls: type[Sentence], texts: list[str], count: int) -> None:
        super().__init__(problem)
        self._cls, self._texts, self._count = cls, texts, count

    def salvage(self, talker: str | None, wire: bytes) -> tuple[Sentence, list[str]]:
        """The record without its bad minor fields, and their names. Raises ValueError."""
        kinds = list(declared_fields(self._cls))
        fixed = sum(kind.width or 0 for _, kind in kinds)
        needed = sum(kind.width or 0 for _, kind in kinds if not kind.optional)
        elastic = any(kind.width is None for _, kind in kinds)
        # A bad field on a line that is too short or too long is the sign of a shift.
        if self._count < needed or (any(self._texts[fixed:]) and not elastic):
            raise self
        values, lost, at = {}, [], 0
        for name, kind in kinds:
            width = len(self._texts) - fixed if kind.width is None else kind.width
            own, at = self._texts[at : at + width], at + width
            arguments: list[Any] = [own] if kind.width is None else own
            try:
                values[name] = kind.read(*arguments)
            except ValueError:
                try:
                    values[name] = read_or_salvage(kind, *arguments)
                except ValueError as error:
                    raise ValueError(f"{name}: {error}") from None
                lost.append(name)
        record = self._cls(talker=talker, **values)
        object.__setattr__(record, "wire", wire)
        return record, lost


def writable_twin(cls: Any) -> Any:
    """Filling this and then giving it the frozen class beats the constructor several times over."""
    writable = {"__setattr__": object.__setattr__, "__delattr__": object.__delattr__}
    return type(cls.__name__, (cls,), {"__slots__": (), **writable})


_WritableUnknown = writable_twin(Unknown)
_new: Any = object.__new__


class Route(NamedTuple):
    """What an address says about its lines."""

    decode: Decoder
    talker: str | None
    free_text: bool
    checksum_covers_start: bool


def route(address: str) -> Route:
    """`address` includes the start character."""
    return _route(address, len(_RECORDS))


@lru_cache(maxsize=256)
def _route(address: str, _declared: int) -> Route:
    start, name = address[0], address[1:]
    # P starts a maker's own address, but Quectel uses PQ as a talker.
    has_talker = len(name) == 5 and (name[0] != "P" or name[1] == "Q")
    for talker, key in ((None, name), (name[:2], name[2:])):
        layouts = [
            cls
            for cls in DECLARED.get(key, ())
            if cls.layout.start == start
            and not cls.layout.address
            and (cls.layout.talker is None) == (talker is None)
        ]
        if layouts and (talker is None or has_talker or len(key) > 3):
            return Route(
                _choose_among(layouts, name),
                talker,
                any(cls.layout.free_text for cls in layouts),
                any(cls.layout.checksum is Checksum.XOR_WITH_START for cls in layouts),
            )
    forms = [
        cls
        for layouts in DECLARED.values()
        for cls in layouts
        if cls.layout.start == start and re.fullmatch(cls.layout.address or "", name)
    ]
    return Route(_choose_among(forms, name), name[:2] if has_talker else None, False, False)


def _choose_among(layouts: list[Any], address: str) -> Decoder:
    choices = [
        (cls.type.partition(",")[2], cls.layout, _compile(cls))
        for cls in sorted(layouts, key=lambda cls: cls.layout.when is None)
    ]

    def decode(talker: str | None, texts: list[str], wire: bytes) -> Sentence:
        for subtype, layout, decoder in choices:
            if subtype and texts[:1] != [subtype]:
                continue
            own = texts[1:] if subtype else texts
            if layout.when is None or layout.when(own):
                if layout.address:
                    return decoder(None, [address, *own], wire)
                return decoder(talker, own, wire)
        unknown = _new(_WritableUnknown)
        unknown.talker, unknown.wire, unknown.address = talker, wire, address
        unknown.fields, unknown.text = tuple(texts), wire.decode("latin-1")
        unknown.__class__ = Unknown
        return unknown  # type: ignore[no-any-return]

    if len(choices) == 1:
        subtype, layout, only = choices[0]
        if not (subtype or layout.when or layout.address):
            return only
    return decode


@cache
def _compile(cls: Any) -> Decoder:
    """Writes a straight-line function for one declaration, as dataclasses does for __init__.

    Only the declaration enters the source, never a device's text.
    """
    scope = {"frozen": cls, "twin": writable_twin(cls), "new": _new, "from_wire": cls.from_wire}
    scope["BadField"] = BadField
    kinds = list(declared_fields(cls))
    fixed = sum(kind.width or 0 for _, kind in kinds)
    lines = [
        "def decode(talker, texts, wire):",
        "  count = len(texts)",
        f"  if count < {cls.layout.least}:",
        f"    raise ValueError(f'{{count}} fields, but it needs {cls.layout.least}')",
        "" if cls.from_wire is Sentence.from_wire else "  count = len(texts := from_wire(texts))",
        f"  if count < {fixed}: texts = texts + [''] * ({fixed} - count)",
        "  record = new(twin)",
        "  record.talker = talker",
        "  record.wire = wire",
    ]
    index = 0
    for name, kind in kinds:
        scope[f"read_{name}"] = kind.read
        if kind.width is None:
            # The fields after this one are counted from the end of the line.
            lines.append(f"  text = texts[{index}:{index - fixed or ''}]")
            index -= fixed
            arguments = ["text"]
        else:
            arguments = [f"texts[{index + offset}]" for offset in range(kind.width)]
            index += kind.width
            if kind.shortcut:
                lines.append(f"  text = {arguments[0]}")
        value = f"{kind.shortcut.format(*arguments)} read_{name}({', '.join(arguments)})"
        lines += [
            f"  try: record.{name} = {value}",
            "  except ValueError as error:",
            f"    raise BadField(f'{name}: {{error}}', frozen, texts, count) from None",
        ]
    lines += ["  record.__class__ = frozen", "  return record"]
    exec(compile("\n".join(lines), f"<decoder of {cls.type}>", "exec"), scope)
    decoder: Decoder = scope["decode"]
    return decoder

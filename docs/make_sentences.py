"""Prints the sentence reference: `python docs/make_sentences.py > docs/sentences.md`."""

import inspect
import operator
import sys
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import takewhile

from bd_gnss_driver.protocol import Sentence, Unknown, sentences
from bd_gnss_driver.protocol._families import load
from bd_gnss_driver.protocol.binary import columns_of
from bd_gnss_driver.protocol.checksums import Checksum
from bd_gnss_driver.protocol.declaration import declared_fields
from bd_gnss_driver.protocol.fields import Kind
from bd_gnss_driver.protocol.log_forms import AnyLog

INTRODUCTION = """\
# Sentences

This page is made from the declarations in `bd_gnss_driver/protocol/sentences/`. After changing
one, run `python docs/make_sentences.py > docs/sentences.md`.

Fields are listed in the order of the wire, under the names that `bd-gnss decode`, the `decoded`
topic and the library give them. An empty field is `None`, or `null` in JSON. A unit letter or a
hemisphere is part of the field before it. Any talker is accepted, and either an XOR or a CRC-32.
A field marked † is minor: if its value cannot be right, it is `None`, counted by name, and the
sentence is kept. Any other bad field, shifted fields or a missing checksum refuse the sentence.
A layout marked *inferred* has no authoritative source, and neither have DHV's fields after
`ground_speed`; every record keeps its line in `wire`. No layout has been tried against hardware.
[Dialects](dialects.md) says what each sentence gives to a solution.
"""

LOG_HEADER = """\
## Log header

A log ends in a CRC-32. It has the same fields in each of its forms. A `type` that ends in A is text
and one that ends in B is binary, and `encode` gives the form back. To build one, take its class
from `protocol.log_forms.LOGS`, as in `LOGS["INSPVASB"]`. A short header fills only `week` and
`seconds`. A binary code that has no known word reads as its digits. An intact frame of another id
is `unknown`, with its maker and id in `address`. RTCM frames are only counted.

In UBX and SBF, reserved bytes and those that a newer revision appends are not read. A value that
the maker marks as Do-Not-Use is `None`.
"""
_WORTH_A_LINK = 6  # fields

Family = tuple[str, list[type[Sentence]]]


def families() -> Iterator[Family]:
    """The title and the records of each module, binary frames included."""
    load()
    for name in sorted(sys.modules):
        if name.startswith(sentences.__name__ + "."):
            module = sys.modules[name]
            records = [
                cls
                for cls in vars(module).values()
                if isinstance(cls, type)
                and cls.__module__ == name
                and "layout" in vars(cls)
                and cls is next(iter(getattr(cls, "forms", {"": cls}).values()))
            ]
            if records:
                yield (module.__doc__ or name).splitlines()[0].rstrip("."), records


def title(cls: type[Sentence]) -> str:
    name = cls.__name__
    plain = cls.type == Unknown.type or name.upper() == cls.type.rpartition(",")[2].upper()
    return (name if cls.type == Unknown.type else cls.type) if plain else f"{cls.type} ({name})"


def _link(cls: type[Sentence]) -> str:
    kept = (each for each in title(cls).lower() if each.isalnum() or each in " _-")
    return f"[{title(cls)}](#{''.join(kept).replace(' ', '-')})"


def _type_name(annotation: object) -> str:
    text = annotation.__name__ if type(annotation) is type else str(annotation)
    text = text.replace(" | None", "")
    if text.startswith("tuple["):
        return f"list of {text.removeprefix('tuple[').partition(',')[0].rpartition('.')[2]}"
    return text.rpartition(".")[2]


def _section(cls: type[Sentence], shown: list[type[Sentence]]) -> Iterator[str]:
    yield f"### {title(cls)}\n"
    yield inspect.cleandoc(cls.__doc__ or "") + "\n"
    if cls.type == Unknown.type:
        yield f"Its `type` is `{Unknown.type}`.\n"
    forms = cls.forms.values() if issubclass(cls, AnyLog) else [cls]
    if samples := "\n".join(filter(None, (form.layout.sample for form in forms))):
        yield f"```\n{samples}\n```\n"
    if cls.layout.checksum is not Checksum.XOR and not issubclass(cls, AnyLog):
        yield f"Checksum: {cls.layout.checksum.value}.\n"
    fields = list(declared_fields(cls))
    if cls.__module__.endswith(".second_antenna") or not fields:
        return
    if issubclass(cls, AnyLog):
        yield f"Forms: {', '.join(cls.forms)}.\n"
    shared, earlier = max(((_shared(cls, each), each) for each in shown), key=lambda pair: pair[0])
    shown.append(cls)
    if shared >= _WORTH_A_LINK:
        fields, last = fields[shared:], fields[shared - 1][0]
        source = "the [log header](#log-header)" if earlier is AnyLog else _link(earlier)
        yield f"Fields as in {source}, up to `{last}`{', then:' if fields else '.'}\n"
    if fields:
        yield from _table(cls, fields)
    for name, packing in columns_of(cls):
        if packing.group:
            block = packing.group.block
            yield f"Each {block.__name__} of `{name}` has:\n"
            yield from _table(block, block.kinds.items())


def _shared(cls: type[Sentence], other: type[Sentence]) -> int:
    """How many fields the two begin with alike."""
    rows = [[_row(each, *field) for field in declared_fields(each)] for each in (cls, other)]
    return sum(takewhile(bool, map(operator.eq, *rows)))


@cache
def _row(cls: type[Sentence], name: str, kind: Kind) -> str:
    annotation = next(
        each.__annotations__[name]
        for each in cls.__mro__
        if name in vars(each).get("__annotations__", ())
    )
    meaning, mark = kind.meaning.replace("|", "\\|"), "†" if kind.salvage else ""
    return f"| `{name}`{mark} | {_type_name(annotation)} | {kind.unit} | {meaning} |"


def _table(cls: type[Sentence], fields: Iterable[tuple[str, Kind]]) -> Iterator[str]:
    yield "| Field | Type | Unit | Meaning |\n|---|---|---|---|"
    yield from (_row(cls, name, kind) for name, kind in fields)
    yield ""


def reference() -> str:
    lines = [INTRODUCTION, "| Family | Sentences |\n|---|---|"]
    lines += (f"| {name} | {', '.join(map(_link, records))} |" for name, records in families())
    lines += ["", LOG_HEADER, *_table(AnyLog, declared_fields(AnyLog))]
    shown: list[type[Sentence]] = [AnyLog]
    for name, records in families():
        lines.append(f"## {name}\n")
        lines += (line for cls in records for line in _section(cls, shown))
    return "\n".join(lines)


if __name__ == "__main__":
    sys.stdout.buffer.write(reference().encode())

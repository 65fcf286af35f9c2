"""Field kinds of the navigation and high-precision sentences, built on those of `fields`."""

import dataclasses
from collections.abc import Sequence
from typing import Any

from . import fields as f

# A receiver with no solution may state the Earth's centre, beside a status that says so.
LOWEST, HIGHEST = -6.4e6, 1e8  # m
FASTEST = 20_000.0  # m/s
SECONDS_PER_WEEK = 7 * f.SECONDS_PER_DAY


def decimal_latitude() -> Any:
    return f.number("north positive", "degree", low=-90, high=90)


def decimal_longitude() -> Any:
    return f.number("east positive", "degree", low=-180, high=180)


def height(meaning: str, *, letter: str = "") -> Any:
    return f.number(meaning, "m", low=LOWEST, high=HIGHEST, letter=letter)


def separation(*, letter: str = "") -> Any:
    return f.number("geoid above the ellipsoid", "m", low=-1000, high=1000, letter=letter)


def heading(*, letter: str = "") -> Any:
    return f.bearing("from true north", letter=letter)


def pitch(*, letter: str = "") -> Any:
    return f.number("front up positive", "degree", low=-90, high=90, letter=letter)


def roll(*, letter: str = "") -> Any:
    return f.number("right side down positive", "degree", low=-180, high=180, letter=letter)


def velocity(meaning: str) -> Any:
    return f.number(meaning, "m/s", low=-FASTEST, high=FASTEST)


def baseline() -> Any:
    return f.number("between the antennas; 0 or -1 if not known", "m", low=-1, high=1e9)


def from_base(axis: str) -> Any:
    return f.number(f"{axis} of the reference station", "m", low=-1e9, high=1e9)


def satellites(meaning: str = "in the solution") -> Any:
    return f.integer(meaning, high=255)


def gps_week() -> Any:
    return f.integer("GPS weeks since 1980-01-06", high=9999)


def gps_seconds() -> Any:
    return f.number("GPS time of week", "s", low=0, high=SECONDS_PER_WEEK)


def group_total() -> Any:
    return f.integer("sentences in the group", high=999)


def group_number() -> Any:
    return f.integer("of this sentence", high=999)


def duration(meaning: str) -> Any:
    """hhmmss.ss with up to 99 hours, as seconds."""

    def read(text: str) -> float | None:
        if not text:
            return None
        if not text[:2].isdecimal() or (rest := f.read_time("00" + text[2:])) is None:
            raise ValueError(f"{text!r} is not of the form hhmmss.ss")
        return round(int(text[:2]) * 3600 + rest, 9)

    def write(value: float | None) -> Sequence[str]:
        if value is None:
            return ("",)
        if not 0 <= value < 100 * 3600:
            raise ValueError(f"{value} s is not from 0 to 100 hours")
        hours, rest = divmod(round(value, 9), 3600)
        return f.checked(read, f"{int(hours):02d}{f.write_time(rest)[2:]}")

    return f.declare(f.Kind(read, write, meaning, "s"))


def row(element: Any, places: int) -> Any:
    """A fixed number of fields of one kind, as a tuple. Empty places at its end are left out."""
    kind = f.kind_of(element)

    def read(*texts: str) -> tuple[Any, ...]:
        values = [kind.read(text) for text in texts]
        while values and values[-1] is None:
            values.pop()
        return tuple(values)

    def salvage(*texts: str) -> tuple[Any, ...]:
        return read(*("" if f.read_or_salvage(kind, text) is None else text for text in texts))

    def write(values: tuple[Any, ...]) -> Sequence[str]:
        if len(values) > places:
            raise ValueError(f"there is room for {places}, not for {len(values)}")
        return [kind.write(value)[0] for value in values] + [""] * (places - len(values))

    whole = f.Kind(read, write, kind.meaning, kind.unit, places, salvage=kind.salvage and salvage)
    return f.declare(whole, ())


def verbatim_kind(meaning: str) -> f.Kind:
    """All the remaining fields as they stand, one character a byte."""

    def write(texts: tuple[str, ...]) -> Sequence[str]:
        for text in texts:
            if any(each in "$*," or not " " <= each <= "\xff" for each in text):
                raise ValueError(f"{text!r} cannot stand in a field")
        return texts

    return f.Kind(tuple, write, meaning, width=None)


def signal_id(meaning: str) -> Any:
    """One hex digit. Unicore writes it in decimal, which shows from 10 on by its two digits."""
    kind = f.kind_of(f.integer(meaning, high=15, hexadecimal=True, optional=True))
    ids = f.Integers(0, 15, 16)
    ids.update({str(number): number for number in range(10, 16)})
    return f.declare(dataclasses.replace(kind, read=ids.__getitem__))

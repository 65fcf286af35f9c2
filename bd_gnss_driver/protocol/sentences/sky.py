"""The satellites in use and in view."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from .. import fields as f
from .. import survey_fields as s
from ..declaration import Sentence, sentence

_NUMBERS = f.integers(0, 999)
# Plain dictionaries of the usual spellings are the fastest readers; a miss takes the long way.
_USUAL_NUMBERS = {f"{value:02d}": value for value in range(256)} | {"": 0}
_usual_number = _USUAL_NUMBERS.__getitem__
_GSA_SLOTS = 12


def _read_numbers(texts: list[str]) -> tuple[int, ...]:
    # Some receivers fill the unused places with zeros.
    try:
        return tuple(filter(None, map(_usual_number, texts)))
    except KeyError:
        return tuple([number for text in texts if (number := _NUMBERS[text])])


def _write_numbers(numbers: tuple[int, ...]) -> Sequence[str]:
    texts = [f"{number:02d}" for number in numbers]
    _read_numbers(texts)
    return texts + [""] * (_GSA_SLOTS - len(texts))


@sentence("GSA", sample="$GNGSA,A,3,07,10,23,38,59,,,,,,,,1.9,1.1,1.5,4*38", least=5)
class GSA(Sentence):
    """The satellites in use, and the DOPs. The last field is a system id or, in 2.1, TDOP."""

    selection: str | None = f.minor(f.code("M manual, A automatic choice of 2-D or 3-D", "[A-Z]"))
    dimension: int | None = f.integer("1 no fix, 2 2-D, 3 3-D", high=9)
    satellites: tuple[int, ...] = f.declare(
        f.Kind(_read_numbers, _write_numbers, "numbers as sent", width=None), ()
    )
    pdop: float | None = f.minor(f.magnitude("position dilution of precision"))
    hdop: float | None = f.minor(f.magnitude("horizontal dilution of precision"))
    vdop: float | None = f.minor(f.magnitude("vertical dilution of precision"))
    system_id: int | None = f.integer(
        "1 GPS, 2 GLONASS, 3 Galileo, 4 BeiDou, 5 QZSS, 6 NavIC", high=15, hexadecimal=True
    )
    tdop: float | None = f.minor(f.magnitude("time dilution of precision"))

    @staticmethod
    def from_wire(texts: list[str]) -> list[str]:
        pdop = 2 + _GSA_SLOTS
        if len(texts) > pdop and "." in texts[pdop] and "." not in texts[pdop - 1]:
            if len(texts) == 17:
                return [*texts, "", ""]
            if len(texts) == 18 and "." not in texts[17]:
                return [*texts, ""]
        twelve_places = len(texts) in (17, 18) and "." not in texts[pdop - 1]
        if not twelve_places or (len(texts) == 18 and "." in texts[-1] and texts[pdop].isdecimal()):
            # Not all receivers have twelve places; a DOP is known by its decimal point.
            pdop = next((index for index, text in enumerate(texts) if "." in text), pdop)
        texts = texts[: pdop + 4] + [""] * (pdop + 4 - len(texts))
        texts.insert(pdop + 3 if "." in texts[-1] else pdop + 4, "")
        return texts

    @staticmethod
    def to_wire(texts: list[str]) -> list[str]:
        *common, system_id, tdop = texts
        if system_id and tdop:
            raise ValueError("GSA has room for a system id or for TDOP, not both")
        return [*common, system_id or tdop] if system_id or tdop else common


class SatelliteInView(NamedTuple):
    number: int
    elevation: float | None
    azimuth: float | None
    cn0: float | None


class _Angles(dict[str, float | None]):
    """Reads the whole numbers that nearly all receivers send by look-up, and fractions too."""

    def __init__(self, low: int, high: int, digits: int) -> None:
        super().__init__({f"{value:0{digits}d}": float(value) for value in range(high + 1)})
        self[""] = None
        self._digits = digits
        self._kind = f.kind_of(f.minor(f.number("", low=low, high=high)))

    def __missing__(self, text: str) -> float | None:
        value: float | None = self._kind.read(text)
        return value

    def salvage(self, text: str) -> float | None:
        value: float | None = f.read_or_salvage(self._kind, text)
        return value

    def write(self, value: float | None) -> str:
        text = self._kind.write(value)[0]
        return text.removesuffix(".0").zfill(self._digits) if text else ""


_ELEVATIONS, _AZIMUTHS, _CN0S = _Angles(-90, 90, 2), _Angles(-180, 360, 3), _Angles(0, 99, 2)


_USUAL_TABLES = (_USUAL_NUMBERS, dict(_ELEVATIONS), dict(_AZIMUTHS), dict(_CN0S))
_new_tuple = tuple.__new__  # skips the named tuple's own, slow, constructor


def _read_views(texts: list[str], tables: Any = _USUAL_TABLES) -> tuple[SatelliteInView, ...]:
    numbers, elevations, azimuths, cn0s = tables
    views: tuple[SatelliteInView, ...] = ()
    try:
        # Most lines are full. Spelling their four out takes a third less time than the loop.
        if len(texts) == 16:
            n1, e1, a1, c1, n2, e2, a2, c2, n3, e3, a3, c3, n4, e4, a4, c4 = texts
            one = (numbers[n1], elevations[e1], azimuths[a1], cn0s[c1])
            two = (numbers[n2], elevations[e2], azimuths[a2], cn0s[c2])
            three = (numbers[n3], elevations[e3], azimuths[a3], cn0s[c3])
            four = (numbers[n4], elevations[e4], azimuths[a4], cn0s[c4])
            if one[0] and two[0] and three[0] and four[0]:
                return (
                    _new_tuple(SatelliteInView, one),
                    _new_tuple(SatelliteInView, two),
                    _new_tuple(SatelliteInView, three),
                    _new_tuple(SatelliteInView, four),
                )
        for at in range(0, len(texts), 4):
            if number := numbers[texts[at]]:
                view = (
                    number,
                    elevations[texts[at + 1]],
                    azimuths[texts[at + 2]],
                    cn0s[texts[at + 3]],
                )
                views += (_new_tuple(SatelliteInView, view),)
    except KeyError:
        return _read_views(texts, (_NUMBERS, _ELEVATIONS, _AZIMUTHS, _CN0S))
    return views


def _salvage_views(texts: list[str]) -> tuple[SatelliteInView, ...]:
    kept = list(texts)
    for first, table in enumerate((_ELEVATIONS, _AZIMUTHS, _CN0S), start=1):
        kept[first::4] = ["" if table.salvage(text) is None else text for text in texts[first::4]]
    return _read_views(kept)


def _write_views(views: tuple[SatelliteInView, ...]) -> Sequence[str]:
    texts: list[str] = []
    for number, elevation, azimuth, cn0 in views:
        texts += f.checked(_NUMBERS.__getitem__, f"{number:02d}")
        texts += _ELEVATIONS.write(elevation), _AZIMUTHS.write(azimuth), _CN0S.write(cn0)
    return texts


# What stands after the groups of four: nothing, a signal id, both ids, or a group that lacks
# its empty last field.
_GSV_PADDING: tuple[list[str], ...] = (["", ""], [""], [], ["", "", ""])


@sentence("GSV", sample="$GBGSV,2,2,06,38,61,104,45,59,42,151,,1*77", least=3)
class GSV(Sentence):
    """Up to four satellites in view, as one part of a group."""

    total: int | None = f.integer("sentences in the group", high=99)
    number: int | None = f.integer("of this sentence", high=99)
    in_view: int | None = f.minor(f.integer("satellites in the group", high=255, digits=2))
    satellites: tuple[SatelliteInView, ...] = f.declare(
        f.Kind(
            _read_views,
            _write_views,
            "each with number as sent, elevation and azimuth in degrees, and cn0 in dB-Hz",
            width=None,
            salvage=_salvage_views,
        ),
        (),
    )
    signal_id: int | None = s.signal_id("0 all; others by system")
    system_id: int | None = f.integer(
        "as in GSA; Quectel only", high=15, hexadecimal=True, optional=True
    )

    @staticmethod
    def from_wire(texts: list[str]) -> list[str]:
        return texts + _GSV_PADDING[(len(texts) - 3) % 4]

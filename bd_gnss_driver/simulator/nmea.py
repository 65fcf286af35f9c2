"""A measurement in the standard sentences of NMEA 4.11."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from ..navigation import Quality
from ..navigation._geometry.geodesy import KMH, KNOT
from ..navigation._model.numbering import BY_SYSTEM_ID, System
from ..navigation._model.quality import GGA_CODES, MODE_QUALITY
from ..protocol import Sentence
from ..protocol.fields import degrees_and_minutes
from ..protocol.sentences.clock import ZDA
from ..protocol.sentences.motion import HDT, VTG
from ..protocol.sentences.position import GGA, GLL, GST, RMC
from ..protocol.sentences.sky import GSA, GSV, SatelliteInView
from .receiver import Measurement
from .sky import SkySatellite

Speaker = Callable[[Measurement], Iterator[Sentence]]

# Where several codes mean one quality, the first in the table is the usual one.
_MODES = {quality: mode for mode, quality in reversed(MODE_QUALITY.items())}
_MODES |= {Quality.SINGLE: "A", Quality.SBAS: "D", Quality.PPP: "D"}
_TALKERS = {System.GPS: "GP", System.GLONASS: "GL", System.GALILEO: "GA", System.BEIDOU: "GB"}
_SYSTEM_IDS = {system: system_id for system_id, system in BY_SYSTEM_ID.items()}
_SIGNAL_IDS = {System.GALILEO: 7}


def on_minutes(degrees: float, decimals: int) -> float:
    """The nearest value that ddmm.mm with that many decimals reads back as."""
    text = degrees_and_minutes(degrees, 3, decimals)
    return math.copysign(int(text[:3]) + float(text[3:]) / 60, degrees)


def rounded(value: float | None, decimals: int) -> float | None:
    return None if value is None else round(value, decimals)


def if_fixed(measured: Measurement, **fields: Any) -> dict[str, Any]:
    return fields if measured.has_fix else {}


def _place(measured: Measurement) -> dict[str, Any]:
    """The fields that all sentences with a position share."""
    systems = {each.system for each in measured.sky.satellites}
    return {
        "talker": _TALKERS[systems.pop()] if len(systems) == 1 else "GN",
        "time": measured.utc.time_of_day,
        **if_fixed(
            measured,
            latitude=on_minutes(measured.latitude, 7),
            longitude=on_minutes(measured.longitude, 7),
        ),
    }


def _valid(measured: Measurement) -> bool:
    return _MODES[measured.quality] not in "NE"


def gga(measured: Measurement) -> Iterator[GGA]:
    yield GGA(
        **_place(measured),
        quality=GGA_CODES[measured.quality],
        satellites_used=measured.satellites_used,
        **if_fixed(
            measured,
            hdop=rounded(measured.sky.dop(0, 1), 2),
            altitude=round(measured.height - measured.geoid_separation, 3),
            geoid_separation=round(measured.geoid_separation, 3),
        ),
        correction_age=measured.correction_age if measured.corrected else None,
        station="0001" if measured.corrected else None,
    )


def rmc(measured: Measurement) -> Iterator[RMC]:
    yield RMC(
        **_place(measured),
        valid=_valid(measured),
        **if_fixed(
            measured, speed_knots=round(measured.speed / KNOT, 3), course=round(measured.course, 2)
        ),
        date=measured.utc.date,
        mode=_MODES[measured.quality],
        navigation_status="V",
    )


def gll(measured: Measurement) -> Iterator[GLL]:
    yield GLL(**_place(measured), valid=_valid(measured), mode=_MODES[measured.quality])


def vtg(measured: Measurement) -> Iterator[VTG]:
    yield VTG(
        **if_fixed(
            measured,
            course=round(measured.course, 2),
            speed_knots=round(measured.speed / KNOT, 3),
            speed_kmh=round(measured.speed / KMH, 3),
        ),
        mode=_MODES[measured.quality],
    )


def gst(measured: Measurement) -> Iterator[GST]:
    (east, shared, _), (_, north, _), _ = measured.covariance
    middle, spread = (east + north) / 2, math.hypot((north - east) / 2, shared)
    yield GST(
        time=measured.utc.time_of_day,
        **if_fixed(
            measured,
            range_rms=measured.range_sigma,
            semi_major=round(math.sqrt(middle + spread), 4),
            semi_minor=round(math.sqrt(middle - spread), 4),
            orientation=round(math.degrees(math.atan2(2 * shared, north - east) / 2) % 180, 1),
            latitude_sigma=round(measured.sigma[1], 4),
            longitude_sigma=round(measured.sigma[0], 4),
            height_sigma=round(measured.sigma[2], 4),
        ),
    )


def zda(measured: Measurement) -> Iterator[ZDA]:
    yield ZDA(time=measured.utc.time_of_day, date=measured.utc.date, zone_hours=0, zone_minutes=0)


def hdt(measured: Measurement) -> Iterator[HDT]:
    yield HDT(**if_fixed(measured, heading=round(measured.heading, 3) % 360))


def _by_system(measured: Measurement) -> Iterator[tuple[System, list[SkySatellite]]]:
    for system in _TALKERS:
        if members := [each for each in measured.sky.satellites if each.system is system]:
            yield system, sorted(members, key=lambda each: each.prn)


def _number(satellite: SkySatellite) -> int:
    return satellite.prn + (64 if satellite.system is System.GLONASS else 0)


def gsa(measured: Measurement) -> Iterator[GSA]:
    for system, members in _by_system(measured):
        yield GSA(
            selection="A",
            dimension=3 if measured.has_fix else 1,
            **if_fixed(
                measured,
                satellites=tuple(_number(each) for each in members if each.used),
                pdop=rounded(measured.sky.dop(0, 1, 2), 2),
                hdop=rounded(measured.sky.dop(0, 1), 2),
                vdop=rounded(measured.sky.dop(2), 2),
            ),
            system_id=_SYSTEM_IDS[system],
        )


def gsv(measured: Measurement) -> Iterator[GSV]:
    for system, members in _by_system(measured):
        views = [
            SatelliteInView(
                _number(each),
                round(each.elevation),
                round(each.azimuth) % 360,
                round(each.cn0) if measured.has_fix else None,
            )
            for each in members
        ]
        for first in range(0, len(views), 4):
            yield GSV(
                talker=_TALKERS[system],
                total=math.ceil(len(views) / 4),
                number=first // 4 + 1,
                in_view=len(views),
                satellites=tuple(views[first : first + 4]),
                signal_id=_SIGNAL_IDS.get(system, 1),
            )


NMEA: Mapping[str, Speaker] = {
    speaker.__name__.upper(): speaker for speaker in (gga, rmc, gst, vtg, hdt, gll, zda, gsa, gsv)
}

"""A measurement in the sentences of dual-antenna RTK receivers."""

import math
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

from ..navigation import Quality
from ..navigation._geometry.geodesy import KMH, Vector, ecef_to_enu, to_ecef
from ..navigation._model.numbering import System
from ..navigation._model.quality import (
    BYNAV_PJK_QUALITY,
    CHC_STATUS,
    GGA_CODES,
    KSXT_QUALITY,
    LOG_QUALITY,
    TRIMBLE_QUALITY,
)
from ..navigation._model.timescales import Utc, gps_from_utc, leap_seconds_on
from ..protocol.sentences.combined import FPD, GPCHC, HPD, KSXT, BynavKSXT, StarNetoHPD, UnicoreHPD
from ..protocol.sentences.grids import GSI, PJK
from ..protocol.sentences.heading import ATR, AVR, HPR, NTR, ORI, PASHR, THS, TRA
from ..protocol.sentences.integrity import DOP
from ..protocol.sentences.oem_logs import BESTPOSA, HEADINGA, PSRVELA, UNIHEADINGA
from .nmea import NMEA, Speaker, on_minutes, rounded
from .receiver import BASELINE, HEADING_SIGMA, PITCH_SIGMA, Measurement

_Fields = dict[str, Any]
_STATION = "0001"
_LOG_TYPES = {quality: name for name, quality in reversed(LOG_QUALITY.items())}


def _code(table: Mapping[int, Quality], quality: Quality) -> int:
    """A quality that the table lacks passes as a single fix."""
    return next((code for code, each in table.items() if each is quality), 1)


def _heading_quality(measured: Measurement) -> Quality:
    # The two antennas correct each other, so the heading needs no reference station.
    return Quality.RTK_FIXED if measured.has_fix else Quality.NONE


def _number(measured: Measurement, value: float, decimals: int) -> float:
    """Without a fix these receivers write zeros, not empty fields."""
    return round(value, decimals) if measured.has_fix else 0.0


def _angles(measured: Measurement, decimals: int) -> _Fields:
    return {
        "heading": _number(measured, measured.heading, decimals) % 360,
        "pitch": _number(measured, measured.pitch, decimals),
    }


def _place(measured: Measurement, decimals: int) -> _Fields:
    return {
        "latitude": _number(measured, measured.latitude, decimals),
        "longitude": _number(measured, measured.longitude, decimals),
        "satellites_used": measured.satellites_used,
    }


def _altitude(measured: Measurement) -> float:
    return _number(measured, measured.height - measured.geoid_separation, 4)


def _from_base(measured: Measurement) -> _Fields:
    """The station stands on the ellipsoid, at the nearest hundredth of a degree."""
    way: Vector = (0.0, 0.0, 0.0)
    if measured.corrected:
        base = round(measured.latitude, 2), round(measured.longitude, 2)
        rover = to_ecef(measured.latitude, measured.longitude, measured.height)
        x, y, z = (a - b for a, b in zip(rover, to_ecef(*base, 0.0), strict=True))
        way = ecef_to_enu((x, y, z), *base)
    return {axis: round(each, 3) for axis, each in zip(("east", "north", "up"), way, strict=True)}


def _velocity(measured: Measurement, suffix: str = "", unit: float = 1.0) -> _Fields:
    return {
        f"velocity_{axis}{suffix}": _number(measured, each / unit, 3)
        for axis, each in zip(("east", "north", "up"), measured.velocity, strict=True)
    }


def _corrections(measured: Measurement) -> _Fields:
    age, station = (measured.correction_age, _STATION) if measured.corrected else (0.0, "0")
    return {"correction_age": age, "station": station}


def _ksxt(measured: Measurement) -> _Fields:
    return {
        "date": measured.utc.date,
        "time": measured.utc.time_of_day,
        **_place(measured, 8),
        **_angles(measured, 2),
        "course": _number(measured, measured.course, 2),
        "speed_kmh": _number(measured, measured.speed / KMH, 3),
        "roll": 0.0,
        "status": _code(KSXT_QUALITY, measured.quality),
        "heading_status": _code(KSXT_QUALITY, _heading_quality(measured)),
        "heading_satellites": measured.satellites_used,
        **(_from_base(measured) if measured.corrected else {}),
        **_velocity(measured, "_kmh", KMH),
    }


def ksxt(measured: Measurement) -> Iterator[BynavKSXT]:
    yield BynavKSXT(
        **_ksxt(measured),
        height=_number(measured, measured.height, 4),
        correction_age=measured.correction_age if measured.corrected else None,
        base_satellites=measured.satellites_used if measured.corrected else None,
    )


def unicore_ksxt(measured: Measurement) -> Iterator[KSXT]:
    yield KSXT(**_ksxt(measured), height=_altitude(measured))


def _by_week(measured: Measurement) -> _Fields:
    week, seconds = gps_from_utc(measured.utc)
    return {
        "week": week,
        "seconds": seconds,
        **_angles(measured, 3),
        **_place(measured, 9),
        "height": _number(measured, measured.height, 3),
        **_velocity(measured),
        "heading_satellites": measured.satellites_used,
    }


def _inertial_status(measured: Measurement, *codes: str) -> str:
    none, inertial, single, corrected = codes
    by_quality = {Quality.NONE: none, Quality.DEAD_RECKONING: inertial}
    return by_quality.get(measured.quality, corrected if measured.corrected else single)


def fpd(measured: Measurement) -> Iterator[FPD]:
    status = _inertial_status(measured, "0", "3", "1", "11")
    yield FPD(**_by_week(measured), roll=0.0, baseline=BASELINE, status=status)


def _hpd(measured: Measurement) -> _Fields:
    course = _number(measured, measured.course, 3)
    return {**_by_week(measured), "course": course, "baseline": _number(measured, BASELINE, 3)}


def hpd(measured: Measurement) -> Iterator[HPD]:
    yield HPD(**_hpd(measured), **_from_base(measured), status=GGA_CODES[measured.quality])


def unicore_hpd(measured: Measurement) -> Iterator[UnicoreHPD]:
    yield UnicoreHPD(**_hpd(measured))


def starneto_hpd(measured: Measurement) -> Iterator[StarNetoHPD]:
    yield StarNetoHPD(**_hpd(measured), status=_inertial_status(measured, "00", "08", "04", "0B"))


def gpchc(measured: Measurement) -> Iterator[GPCHC]:
    states = {code: quality for code, (quality, _) in CHC_STATUS.items()} | {0: Quality.NONE}
    yield GPCHC(
        **_by_week(measured),
        roll=0.0,
        speed=_number(measured, measured.speed, 3),
        satellite_state=_code(states, measured.quality),
        system_state=2 if measured.has_fix else 0,
        correction_age=measured.correction_age if measured.corrected else 0.0,
        warnings=0,
    )


def log_header(utc: Utc, *, unicore: bool = False) -> _Fields:
    week, seconds = gps_from_utc(utc)
    header: _Fields = {"port": "COM1", "sequence": 0, "receiver_status": "00000000"}
    if unicore:
        leap_seconds = leap_seconds_on(utc)
        header = {"time_system": "GPS", "leap_seconds": leap_seconds, "output_delay": 10}
    return {
        **header,
        "idle": 60.0,
        "time_status": "FINE" if unicore else "FINESTEERING",
        "week": week,
        "seconds": seconds,
        "header_reserved": "0",
        "version": "1",
    }


def _log(measured: Measurement, solution_type: str, *, unicore: bool = False) -> _Fields:
    return {
        **log_header(measured.utc, unicore=unicore),
        "solution_status": "SOL_COMPUTED" if measured.has_fix else "INSUFFICIENT_OBS",
        "solution_type": solution_type if measured.has_fix else "NONE",
        "reserved": "0",
    }


def _tracking(measured: Measurement) -> _Fields:
    used = {each.system for each in measured.sky.satellites if each.used and measured.has_fix}
    return {
        "satellites_tracked": len(measured.sky.satellites),
        "satellites_multi_frequency": measured.satellites_used,
        "extended_status": 0,
        "galileo_beidou_signals": (System.GALILEO in used) | (System.BEIDOU in used) << 4,
        "gps_glonass_signals": (System.GPS in used) | (System.GLONASS in used) << 4,
    }


def bestposa(measured: Measurement) -> Iterator[BESTPOSA]:
    east, north, up = (_number(measured, each, 4) for each in measured.sigma)
    yield BESTPOSA(
        **_log(measured, _LOG_TYPES.get(measured.quality, "SINGLE")),
        **_place(measured, 11),
        altitude=_altitude(measured),
        geoid_separation=_number(measured, measured.geoid_separation, 4),
        datum="WGS84",
        latitude_sigma=north,
        longitude_sigma=east,
        height_sigma=up,
        **_corrections(measured),
        solution_age=0.0,
        satellites_l1=measured.satellites_used,
        **_tracking(measured),
    )


def psrvela(measured: Measurement) -> Iterator[PSRVELA]:
    yield PSRVELA(
        **_log(measured, "DOPPLER_VELOCITY"),
        latency=0.0,
        correction_age=measured.correction_age if measured.corrected else 0.0,
        speed=_number(measured, measured.speed, 4),
        course=_number(measured, measured.course, 6),
        velocity_up=_number(measured, measured.velocity[2], 4),
    )


def _heading_log(measured: Measurement, *, unicore: bool) -> _Fields:
    return {
        **_log(measured, "NARROW_INT", unicore=unicore),
        "baseline": _number(measured, BASELINE, 4),
        **_angles(measured, 4),
        "heading_sigma": _number(measured, HEADING_SIGMA, 4),
        "pitch_sigma": _number(measured, PITCH_SIGMA, 4),
        "station": "999",
        "satellites_used": measured.satellites_used,
        "satellites_above_mask": measured.satellites_used,
        "source": 0,
        **_tracking(measured),
    }


def headinga(measured: Measurement) -> Iterator[HEADINGA]:
    yield HEADINGA(**_heading_log(measured, unicore=False))


def uniheadinga(measured: Measurement) -> Iterator[UNIHEADINGA]:
    yield UNIHEADINGA(**_heading_log(measured, unicore=True))


def ths(measured: Measurement) -> Iterator[THS]:
    heading = _angles(measured, 4)["heading"]
    yield THS(heading=heading, mode="A") if measured.has_fix else THS(mode="V")


def _timed_angles(measured: Measurement, decimals: int) -> _Fields:
    return {"time": measured.utc.time_of_day, **_angles(measured, decimals)}


def _tra(measured: Measurement, decimals: int) -> _Fields:
    return {
        **_timed_angles(measured, decimals),
        "roll": 0.0,
        "status": GGA_CODES[_heading_quality(measured)],
        "satellites_used": measured.satellites_used,
        **_corrections(measured),
    }


def tra(measured: Measurement) -> Iterator[TRA]:
    yield TRA(**_tra(measured, 2))


def hpr(measured: Measurement) -> Iterator[HPR]:
    yield HPR(**_tra(measured, 4))


def ori(measured: Measurement) -> Iterator[ORI]:
    status = GGA_CODES[_heading_quality(measured)]
    yield ORI(**_timed_angles(measured, 6), status=status, baseline=BASELINE)


def avr(measured: Measurement) -> Iterator[AVR]:
    yield AVR(
        **_timed_angles(measured, 4),
        baseline=BASELINE,
        status=_code(TRIMBLE_QUALITY, _heading_quality(measured)),
        pdop=rounded(measured.sky.dop(0, 1, 2), 1),
        satellites_used=measured.satellites_used,
    )


def pashr(measured: Measurement) -> Iterator[PASHR]:
    rtk = measured.quality in (Quality.RTK_FIXED, Quality.RTK_FLOAT)
    yield PASHR(
        **_timed_angles(measured, 3),
        roll=0.0,
        heave=0.0,
        roll_sigma=0.0,
        pitch_sigma=_number(measured, PITCH_SIGMA, 3),
        heading_sigma=_number(measured, HEADING_SIGMA, 3),
        status=2 if rtk else int(measured.has_fix),
    )


def _relative(measured: Measurement) -> _Fields:
    way = _from_base(measured)
    distance = round(math.hypot(*way.values()), 3)
    return {"status": GGA_CODES[measured.quality], "distance": distance, **way}


def ntr(measured: Measurement) -> Iterator[NTR]:
    station = _corrections(measured)["station"]
    yield NTR(time=measured.utc.time_of_day, **_relative(measured), station=station)


def atr(measured: Measurement) -> Iterator[ATR]:
    status = GGA_CODES[_heading_quality(measured)]
    yield ATR(**_timed_angles(measured, 2), **_relative(measured), heading_status=status)


def dop(measured: Measurement) -> Iterator[DOP]:
    axes = {"pdop": (0, 1, 2), "hdop": (0, 1), "vdop": (2,), "tdop": (3,), "gdop": (0, 1, 2, 3)}
    values: _Fields = {name: rounded(measured.sky.dop(*each), 2) for name, each in axes.items()}
    yield DOP(time=measured.utc.time_of_day, **values)


@lru_cache(maxsize=2)
def _gauss_krueger(meridian: int) -> Any:
    from pyproj import Proj  # slow to import, and few simulations ask for a grid

    return Proj(proj="tmerc", lon_0=meridian, x_0=500_000, ellps="GRS80")


def _on_grid(measured: Measurement) -> _Fields:
    projection = _gauss_krueger(math.floor(measured.longitude / 6) * 6 + 3)
    easting, northing = projection(measured.longitude, measured.latitude)
    return {
        "time": measured.utc.time_of_day,
        "northing": _number(measured, northing, 3),
        "easting": _number(measured, easting, 3),
        "satellites_used": measured.satellites_used,
    }


def gsi(measured: Measurement) -> Iterator[GSI]:
    yield GSI(
        **_on_grid(measured),
        latitude=on_minutes(measured.latitude, 8) if measured.has_fix else None,
        longitude=on_minutes(measured.longitude, 8) if measured.has_fix else None,
        status=GGA_CODES[measured.quality],
        hdop=rounded(measured.sky.dop(0, 1), 2),
        altitude=_altitude(measured),
        geoid_separation=_number(measured, measured.geoid_separation, 4),
        **_corrections(measured),
        vdop=rounded(measured.sky.dop(2), 2),
    )


def pjk(measured: Measurement) -> Iterator[PJK]:
    yield PJK(
        **_on_grid(measured),
        date=measured.utc.date,
        status=_code(BYNAV_PJK_QUALITY, measured.quality),
        dop=rounded(measured.sky.dop(0, 1), 3),
        height_datum="EHT",
        height=_number(measured, measured.height, 3),
    )


_NAMED_AS_SENT = (
    *(ksxt, fpd, hpd, gpchc, bestposa, psrvela, headinga, uniheadinga),
    *(ths, tra, hpr, ori, pashr, ntr, atr, dop, gsi),
)
PRECISION: Mapping[str, Speaker] = {
    **NMEA,
    **{speaker.__name__.upper(): speaker for speaker in _NAMED_AS_SENT},
    "PTNLAVR": avr,
    "PTNLPJK": pjk,
}
"""With Bynav's layouts where makers differ."""
UNICORE: Mapping[str, Speaker] = {**PRECISION, "KSXT": unicore_ksxt, "HPD": unicore_hpd}
STARNETO: Mapping[str, Speaker] = {**PRECISION, "HPD": starneto_hpd}

"""A measurement in Quectel's PQTM sentences."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from ..navigation._model.timescales import gps_from_utc, leap_seconds_on
from ..protocol.sentences.quectel import PQTMEPE, PQTMPVT, PQTMTAR, PQTMVEL
from .nmea import NMEA, Speaker, if_fixed, rounded
from .receiver import BASELINE, HEADING_SIGMA, PITCH_SIGMA, VELOCITY_SIGMA, Measurement

_UNKNOWN_DOP = 99.99


def _motion(measured: Measurement) -> dict[str, Any]:
    east, north, up = (round(each, 3) for each in measured.velocity)
    return {
        "time": measured.utc.time_of_day,
        **if_fixed(
            measured,
            velocity_north=north,
            velocity_east=east,
            velocity_down=-up,
            ground_speed=round(measured.speed, 3),
            course=round(measured.course, 2) % 360,
        ),
    }


def pqtmpvt(measured: Measurement) -> Iterator[PQTMPVT]:
    yield PQTMPVT(
        milliseconds=round(gps_from_utc(measured.utc)[1] * 1000),
        date=measured.utc.date,
        dimension=3 if measured.has_fix else 0,
        satellites_used=measured.satellites_used,
        leap_seconds=leap_seconds_on(measured.utc),
        **_motion(measured),
        **if_fixed(
            measured,
            latitude=round(measured.latitude, 8),
            longitude=round(measured.longitude, 8),
            altitude=round(measured.height - measured.geoid_separation, 3),
            geoid_separation=round(measured.geoid_separation, 3),
        ),
        hdop=rounded(measured.sky.dop(0, 1), 2) if measured.has_fix else _UNKNOWN_DOP,
        pdop=rounded(measured.sky.dop(0, 1, 2), 2) if measured.has_fix else _UNKNOWN_DOP,
    )


def pqtmvel(measured: Measurement) -> Iterator[PQTMVEL]:
    yield PQTMVEL(
        **_motion(measured),
        **if_fixed(
            measured,
            speed=round(math.hypot(*measured.velocity), 3),
            ground_speed_sigma=VELOCITY_SIGMA,
            speed_sigma=VELOCITY_SIGMA,
            course_sigma=round(math.degrees(math.atan2(VELOCITY_SIGMA, measured.speed)), 3),
        ),
    )


def pqtmepe(measured: Measurement) -> Iterator[PQTMEPE]:
    east, north, up = measured.sigma
    errors = {"north": north, "east": east, "down": up}
    errors |= {"horizontal": math.hypot(east, north), "spatial": math.hypot(east, north, up)}
    yield PQTMEPE(**if_fixed(measured, **{name: round(each, 3) for name, each in errors.items()}))


def pqtmtar(measured: Measurement) -> Iterator[PQTMTAR]:
    yield PQTMTAR(
        time=measured.utc.time_of_day,
        status=4 if measured.has_fix else 0,
        satellites_used=measured.satellites_used,
        **if_fixed(
            measured,
            baseline=BASELINE,
            pitch=round(measured.pitch, 6),
            heading=round(measured.heading, 6) % 360,
            pitch_sigma=PITCH_SIGMA,
            heading_sigma=HEADING_SIGMA,
        ),
    )


QUECTEL: Mapping[str, Speaker] = {
    **NMEA,
    **{speaker.__name__.upper(): speaker for speaker in (pqtmpvt, pqtmvel, pqtmepe, pqtmtar)},
}

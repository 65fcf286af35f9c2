"""What the simulated GNSS/INS units share."""

import math
from collections.abc import Mapping
from typing import Any

from ...navigation import Quality
from ...navigation._geometry.gravity import STANDARD_GRAVITY
from ..device import Profile, Sampler
from ..imu import Sample
from ..nmea import NMEA, Speaker

# Steep enough for a wrong sign of pitch or roll to stand out, and with a filter's smooth errors.
DEFAULTS = {"rate": "50", "hill": "6", "bank": "4", "correlation_time": "5"}
POSITIONS = {name: NMEA[name] for name in ("GGA", "RMC")}


def unit(
    meaning: str,
    periods: Mapping[str, float],
    speakers: Mapping[str, Speaker],
    samplers: Mapping[str, Sampler],
) -> Profile:
    """A period of 0 is every epoch, or every sample."""
    sentences = tuple(periods)
    return Profile(meaning, sentences, speakers, Quality.RTK_FIXED, samplers, periods, DEFAULTS)


def in_degrees_and_g(sample: Sample, gyro_decimals: int) -> dict[str, Any]:
    values = {}
    for axis, rate, force in zip("xyz", *sample.corrected, strict=True):
        values[f"gyro_{axis}"] = round(math.degrees(rate), gyro_decimals)
        values[f"acceleration_{axis}"] = round(force / STANDARD_GRAVITY, 4)
    return values

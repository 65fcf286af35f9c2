"""Bynav receivers and GNSS/INS units."""

import math
from collections.abc import Mapping
from typing import ClassVar

from ..configuration import Configuration
from ._words import (
    CORRECTED_IMU_LOGS,
    GNSS_LOGS,
    INS_LOGS,
    RAW_IMU_LOGS,
    STANDARD,
    Logging,
    Precision,
    words,
)
from .generic import OWN, Sign


class Bynav(Logging):
    name = "bynav"
    signs = (Sign(OWN, "Bynav's sentences", rb"\$BDVER|\$KSXT.*\*\w{8}$|\$[A-Z]{2}(?:ATR|ORI),"),)
    files = ("bynav.yaml", "bynav_x1.yaml")
    intervals = (10, *Precision.intervals)
    at_imu_rate = (*CORRECTED_IMU_LOGS, *RAW_IMU_LOGS)
    sentences = (
        *(name for name in STANDARD if name != "GLL"),
        *("ATR", "DOP", "FPD", "HPD", "NTR", "ORI", "TRA", "KSXT", "PASHR", "PTNLAVR", "PTNLPJK"),
        *(*GNSS_LOGS, *INS_LOGS, *at_imu_rate),
    )
    restarts: ClassVar = {"hot": words("REBOOT")}
    query = words("LOG VERSION")
    rate_needs_restart = True
    answers_words = False
    roles = ("base", "raw")
    survey_caveat = "A Bynav receiver does not average: it takes its latest fix."
    ephemerides = tuple(
        f"{name}B ONCHANGED"
        for name in ("GPSEPHEM", "BDSEPHEMERIS", "GALEPHEMERIS", "GLOEPHEMERIS")
    )

    def survey(self, seconds: float, metres: float) -> list[bytes]:
        return [*self.leave_base(), words("FIX AUTO")]

    def prepare(self, periods: Mapping[str, float], now: Configuration) -> list[bytes]:
        """No log of the satellites comes faster than OBSFREQ. It is only ever raised."""
        inertial = (*INS_LOGS, *self.at_imu_rate)
        wanted = [1 / period for name, period in periods.items() if name not in inertial]
        heard = [now.rate_hz / n for name, n in self.running(now).items() if name not in inertial]
        fastest = round(max(wanted, default=0.0), 3)
        if fastest <= round(max([1.0, *heard]), 3):
            return []
        return [words("SET OBSFREQ", math.ceil(fastest))]


DIALECT = Bynav

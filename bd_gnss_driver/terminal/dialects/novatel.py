"""NovAtel OEM7 receivers and SPAN units."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, ClassVar

from ...protocol import Sentence
from .._watch import split
from ..configuration import Configuration
from ._words import (
    CORRECTED_IMU_LOGS,
    GNSS_LOGS,
    INS_LOGS,
    RAW_IMU_LOGS,
    STANDARD,
    Logging,
    logs,
    words,
)
from .generic import ROLES, SHARED, Dispensable, Sign

if TYPE_CHECKING:
    from .._roles import Progress, WheelSpeed

_TICKS_IN_A_METRE = 1000
_SHORTEST_SURVEY = 0.01  # hours


class Novatel(Logging):
    """Its only warm or cold start is FRESET, which also erases what is saved."""

    name = "novatel"
    signs = (
        Sign(SHARED, "NovAtel's replies or logs, which Bynav shares", rb"<|#\w+A,[A-Z]|%\w+A,"),
        Sign(SHARED, "NovAtel's binary logs, which Bynav shares", rb"\xaa\x44[\x12\x13]"),
    )
    files = ("novatel.yaml", "novatel_span.yaml")
    intervals = (10, 20, 50, 100, 200, 250, 500, 1000, 2000, 5000, 10_000)
    bauds = (4800, 9600, 19200, 38400, 57600, 115200, 230400, 460800)
    system_names: ClassVar = {
        name: name.upper() for name in ("gps", "beidou", "glonass", "galileo", "qzss")
    }
    constellations = tuple(system_names)
    allow, forbid = "UNLOCKOUTSYSTEM", "LOCKOUTSYSTEM"
    at_imu_rate = (*logs("IMURATECORRIMUS"), *RAW_IMU_LOGS)
    sentences = (
        *(*STANDARD, "GRS", "PASHR", *GNSS_LOGS, *INS_LOGS, *CORRECTED_IMU_LOGS),
        *(*logs("DUALANTENNAHEADING CORRIMUS"), *at_imu_rate),
    )
    triggers: ClassVar = {"HDT": "ONCHANGED", **dict.fromkeys(logs("HEADING2"), "ONNEW")}
    restarts: ClassVar = {"hot": words("RESET")}
    query = words("LOG VERSIONA ONCE")
    roles = tuple(ROLES)
    reports_survey = answers_wheel = True
    survey_caveat = "A NovAtel receiver ends it by the time alone, after 36 s or more."
    ephemerides = tuple(
        f"{name}B ONNEW"
        for name in ("RAWEPHEM", "GLOEPHEMERIS", "BDSEPHEMERIS", "GALINAVEPHEMERIS")
    )

    def prepare(self, periods: Mapping[str, float], now: Configuration) -> list[bytes]:
        asynchronous = any(name.startswith("IMURATE") for name in periods)
        # An OEM6 needs it, and an OEM7 no longer has it.
        return [Dispensable(words("ASYNCHINSLOGGING ENABLE"))] if asynchronous else []

    def survey(self, seconds: float, metres: float) -> list[bytes]:
        """It would end at the first limit that is met, so it gets only the time."""
        hours = max(seconds / 3600, _SHORTEST_SURVEY)
        return [*self.leave_base(), words("POSAVE ON", f"{hours:.5f}", 0, 0)]

    def leave_base(self) -> list[bytes]:
        return [Dispensable(words("POSAVE OFF")), *super().leave_base()]

    def base_output(self, now: Configuration, with_raw: bool) -> list[bytes]:
        return [*super().base_output(now, with_raw), self.turn_on("AVEPOSA", 1)]

    @staticmethod
    def survey_progress(record: Sentence) -> "Progress | None":
        if not (record.wire or b"").startswith(b"#AVEPOSA,"):
            return None
        from .._roles import Progress

        try:
            *sigmas, state, seconds, _samples = split(record.wire)[1][-6:]
            progress = Progress(state == "COMPLETE", int(seconds), math.hypot(*map(float, sigmas)))
        except ValueError:
            return None
        return progress if state in ("INPROGRESS", "COMPLETE") else None

    def wheel_input(self, now: Configuration) -> list[bytes]:
        return [words("DMICONFIG DMI1 ENABLE EXT_COUNT")]

    def wheel_frame(self, wheel: "WheelSpeed") -> bytes:
        """A signed 32-bit count, which falls in reverse."""
        ticks = (round(wheel.distance * _TICKS_IN_A_METRE) + (1 << 31)) % (1 << 32) - (1 << 31)
        return words("RAWDMI", ticks, 0, 0, 0, 1)


DIALECT = Novatel

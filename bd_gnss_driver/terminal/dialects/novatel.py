"""NovAtel OEM7 receivers and SPAN units."""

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
    logs,
    words,
)
from .generic import SHARED, Dispensable, Sign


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

    def prepare(self, periods: Mapping[str, float], now: Configuration) -> list[bytes]:
        asynchronous = any(name.startswith("IMURATE") for name in periods)
        # An OEM6 needs it, and an OEM7 no longer has it.
        return [Dispensable(words("ASYNCHINSLOGGING ENABLE"))] if asynchronous else []


DIALECT = Novatel

"""The one scale of fix quality, and what each status code means on it."""

from enum import Enum


class Quality(Enum):
    NONE = "none"
    SINGLE = "single"
    SBAS = "sbas"
    DIFFERENTIAL = "differential"
    PPP = "ppp"
    RTK_FLOAT = "rtk_float"
    RTK_FIXED = "rtk_fixed"
    DEAD_RECKONING = "dead_reckoning"
    MANUAL = "manual"
    SIMULATED = "simulated"

    # Enum's own hash runs in Python, and qualities key tables that every epoch reads.
    __hash__ = object.__hash__


# A code that is in no table counts as no fix: silence beats a guess.

GGA_QUALITY = {
    0: Quality.NONE,
    1: Quality.SINGLE,
    2: Quality.DIFFERENTIAL,
    3: Quality.SINGLE,
    4: Quality.RTK_FIXED,
    5: Quality.RTK_FLOAT,
    6: Quality.DEAD_RECKONING,
    7: Quality.MANUAL,
    8: Quality.SIMULATED,
    9: Quality.SBAS,
    10: Quality.SINGLE,
}
# For writing a GGA: the lowest code of each quality. It has none for PPP.
GGA_CODES = {quality: code for code, quality in reversed(GGA_QUALITY.items())} | {Quality.PPP: 2}

# The letters are in order of merit, to pick the best among the systems of a GNS.
MODE_QUALITY = {
    "R": Quality.RTK_FIXED,
    "F": Quality.RTK_FLOAT,
    "D": Quality.DIFFERENTIAL,
    "B": Quality.DIFFERENTIAL,
    "P": Quality.SINGLE,
    "A": Quality.SINGLE,
    "S": Quality.SIMULATED,
    "E": Quality.DEAD_RECKONING,
    "M": Quality.MANUAL,
    "N": Quality.NONE,
    "0": Quality.SINGLE,
    "1": Quality.DIFFERENTIAL,
    "2": Quality.DEAD_RECKONING,
    "3": Quality.MANUAL,
    "4": Quality.SIMULATED,
}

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

    # Every epoch looks qualities up in tables, and Enum's own hash is slow since it runs in Python.
    __hash__ = object.__hash__


# A code that is not in its table counts as no fix, since a guess could pass a bad position as good.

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
# A GGA that we write gets the lowest code of its quality. GGA has no code for PPP, so that is
# written as differential.
GGA_CODES = {quality: code for code, quality in reversed(GGA_QUALITY.items())} | {Quality.PPP: 2}

# The best mode comes first, because GNS has a letter for each system and the best one counts.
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

KSXT_QUALITY = {0: Quality.NONE, 1: Quality.SINGLE, 2: Quality.RTK_FLOAT, 3: Quality.RTK_FIXED}
# PTNL,AVR and Trimble's PTNL,PJK use these codes. Bynav's PJK swaps the meanings of 2 and 4.
TRIMBLE_QUALITY = KSXT_QUALITY | {4: Quality.DIFFERENTIAL}
BYNAV_PJK_QUALITY = TRIMBLE_QUALITY | {2: Quality.DIFFERENTIAL, 4: Quality.RTK_FLOAT}
GGK_QUALITY = TRIMBLE_QUALITY | {
    5: Quality.SBAS,
    **dict.fromkeys((6, 8, 12), Quality.RTK_FLOAT),
    **dict.fromkeys((7, 9), Quality.RTK_FIXED),
    10: Quality.PPP,
    11: Quality.DIFFERENTIAL,
}
HRP_QUALITY = dict.fromkeys((1, 3), Quality.RTK_FLOAT) | dict.fromkeys((2, 4), Quality.RTK_FIXED)
# CASIC's codes below 4 are left out, since they mark a value that was supplied, guessed or held.
CASIC_QUALITY = {4: Quality.DEAD_RECKONING} | dict.fromkeys((5, 6, 7, 8), Quality.SINGLE)

ACCURACY_CLASSES = ("OPERATIONAL", "WARNING")
"""These solution types compare the accuracy with the user's limits, and hide the kind of fix."""
# NovAtel-style logs, which begin with `#`, name their solution type. Where several names mean one
# quality, the usual one comes first.
LOG_QUALITY = {
    name: quality
    for quality, names in {
        Quality.NONE: "NONE",
        Quality.SINGLE: "SINGLE FIXEDHEIGHT INS_PSRSP PPP_CONVERGING INS_PPP_CONVERGING "
        "PPP_BASIC_CONVERGING INS_PPP_BASIC_CONVERGING OPERATIONAL WARNING",
        Quality.SBAS: "WAAS SBAS INS_SBAS",
        Quality.DIFFERENTIAL: "PSRDIFF INS_PSRDIFF",
        Quality.PPP: "PPP PPP_BASIC INS_PPP INS_PPP_BASIC",
        Quality.RTK_FLOAT: "NARROW_FLOAT L1_FLOAT IONOFREE_FLOAT FLOATCONV INS_RTKFLOAT "
        "WIDELANE NARROWLANE",
        Quality.RTK_FIXED: "NARROW_INT L1_INT WIDE_INT INS_RTKFIXED RTK_DIRECT_INS",
        Quality.DEAD_RECKONING: "PROPAGATED INS",
        Quality.MANUAL: "FIXEDPOS",
    }.items()
    for name in names.split()
} | {"SUPER WIDE-LANE": Quality.RTK_FLOAT}  # ComNav's, which is good to decimetres

# The tables below give a quality and whether the heading is valid. A code that may mean RTK fixed,
# RTK float or differential counts as the worst that it may mean, so that no fix is overrated.
BYNAV_FPD_STATUS = {
    "1": (Quality.SINGLE, True),
    "2": (Quality.SINGLE, False),
    "3": (Quality.DEAD_RECKONING, True),
    "11": (Quality.DIFFERENTIAL, True),
    "12": (Quality.DIFFERENTIAL, False),
}
# StarNeto puts the kind of fix in the low digit of its status.
STARNETO_STATUS = {
    "3": (Quality.SINGLE, False),
    "4": (Quality.SINGLE, True),
    "5": (Quality.RTK_FLOAT, False),
    "6": (Quality.DEAD_RECKONING, True),
    "7": (Quality.SINGLE, True),
    "8": (Quality.DEAD_RECKONING, True),
    "9": (Quality.DEAD_RECKONING, True),
    "B": (Quality.DIFFERENTIAL, True),
}
# CHC puts the kind of fix in the high digit of its status.
CHC_STATUS = {
    1: (Quality.SINGLE, True),
    2: (Quality.DIFFERENTIAL, True),
    3: (Quality.DEAD_RECKONING, False),
    4: (Quality.RTK_FIXED, True),
    5: (Quality.RTK_FLOAT, True),
    6: (Quality.SINGLE, False),
    7: (Quality.DIFFERENTIAL, False),
    8: (Quality.RTK_FIXED, False),
    9: (Quality.RTK_FLOAT, False),
}
NO_STATUS = (Quality.NONE, False)

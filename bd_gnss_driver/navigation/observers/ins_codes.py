"""What the status codes of GNSS/INS units say of their filters."""

from .._model.epoch import InsState
from .._model.quality import STARNETO_STATUS, Quality

SOLVED = (InsState.GOOD, InsState.HIGH_VARIANCE, InsState.COASTING)

# NovAtel and Bynav. Every other word is a step of the alignment.
LOG_STATES = {
    "INS_INACTIVE": InsState.INACTIVE,
    "INS_SOLUTION_GOOD": InsState.GOOD,
    "INS_HIGH_VARIANCE": InsState.HIGH_VARIANCE,
    # The vehicle has not moved enough yet for the filter to be as good as specified.
    "INS_ALIGNMENT_COMPLETE": InsState.HIGH_VARIANCE,
    "INS_SOLUTION_FREE": InsState.COASTING,
}
CHC_STATES: dict[int | None, InsState] = {  # by the low digit
    0: InsState.ALIGNING,
    1: InsState.INACTIVE,
    2: InsState.GOOD,
    3: InsState.COASTING,
}
STARNETO_STATES = {  # by GPFPD's low digit
    **dict.fromkeys("012AC", InsState.ALIGNING),
    **dict.fromkeys("3457B", InsState.GOOD),
    **dict.fromkeys("689", InsState.COASTING),
    "F": InsState.FAULT,
}
# GPHPD has a table of its own, but some firmware uses GPFPD's.
STARNETO_HPD_STATUS = STARNETO_STATUS | {
    "1": (Quality.SINGLE, True),
    "2": (Quality.SINGLE, False),
    "A": (Quality.DIFFERENTIAL, False),
    "F": (Quality.DIFFERENTIAL, True),
}
STARNETO_RTK = {"4": Quality.RTK_FIXED, "5": Quality.RTK_FLOAT}  # by the high digit, on newer units

"""The names and colours of qualities, INS states and constellations, the same in every view."""

from typing import NamedTuple

from ..navigation import Quality
from ..navigation._model.epoch import InsState


class Look(NamedTuple):
    name: str
    colour: str
    """On paper; from Okabe and Ito's set where it has enough, for colour-blind readers."""
    terminal_colour: str


QUALITIES = {
    Quality.RTK_FIXED: Look("RTK fixed", "#009e73", "green"),
    Quality.RTK_FLOAT: Look("RTK float", "#e69f00", "yellow"),
    Quality.PPP: Look("PPP", "#7b52ab", "cyan"),
    Quality.DIFFERENTIAL: Look("differential", "#56b4e9", "cyan"),
    Quality.SBAS: Look("SBAS", "#cc79a7", "cyan"),
    Quality.SINGLE: Look("single", "#0072b2", "cyan"),
    Quality.DEAD_RECKONING: Look("dead reckoning", "#8c564b", "magenta"),
    Quality.MANUAL: Look("manual", "#555555", "magenta"),
    Quality.SIMULATED: Look("simulated", "#999933", "magenta"),
    Quality.NONE: Look("no fix", "#d7301f", "red"),
}

INS_STATES = {
    InsState.GOOD: Look("good", "#009e73", "green"),
    InsState.HIGH_VARIANCE: Look("high variance", "#e69f00", "yellow"),
    InsState.COASTING: Look("coasting", "#8c564b", "magenta"),
    InsState.ALIGNING: Look("aligning", "#56b4e9", "cyan"),
    InsState.INACTIVE: Look("inactive", "#999999", "white"),
    InsState.FAULT: Look("fault", "#d7301f", "red"),
}

SYSTEMS = {
    "beidou": Look("BeiDou", "#d55e00", "red"),
    "gps": Look("GPS", "#0072b2", "green"),
    "galileo": Look("Galileo", "#009e73", "cyan"),
    "glonass": Look("GLONASS", "#cc79a7", "yellow"),
    "qzss": Look("QZSS", "#e69f00", "magenta"),
    "navic": Look("NavIC", "#7b52ab", "blue"),
    "sbas": Look("SBAS", "#56b4e9", "white"),
    "unknown": Look("other", "#777777", "white"),
}
# As in RINEX.
LETTERS = dict(zip(SYSTEMS, "CGERJIS?", strict=True))

"""How far a fix can be trusted."""

from typing import Any

from .. import fields as f
from .. import survey_fields as s
from ..declaration import Sentence, sentence


def _id(meaning: str) -> Any:
    return f.integer(meaning, high=15, hexadecimal=True, optional=True)


@sentence("GBS", sample="$GNGBS,101530.25,1.4,1.1,3.2,23,0.001,-18.5,4.2,4,1*66", least=4)
class GBS(Sentence):
    """Satellite fault detection. The errors are those of a bias, not sigmas."""

    time: float | None = f.time_of_day()
    latitude_error: float | None = f.minor(f.number("expected", "m"))
    longitude_error: float | None = f.minor(f.number("expected", "m"))
    height_error: float | None = f.minor(f.number("expected", "m"))
    failed_satellite: int | None = f.integer(
        "the likeliest, as sent; protocol 2.1 adds 40 to a GPS PRN", high=999, digits=2
    )
    miss_probability: float | None = f.minor(f.number("that its fault goes unseen", low=0, high=1))
    bias: float | None = f.minor(f.number("of its range", "m"))
    bias_sigma: float | None = f.magnitude("of that estimate", "m")
    system_id: int | None = _id("as in GSA")
    signal_id: int | None = s.signal_id("as in GSV")


@sentence("GFA", sample="$GNGFA,101530.25,8.5,12.5,0.5,0.3,30.0,0.9,10.0,SVV*01", least=7)
class GFA(Sentence):
    """Accuracy and integrity of the fix."""

    time: float | None = f.time_of_day()
    horizontal_protection_level: float | None = f.magnitude("HPL", "m")
    vertical_protection_level: float | None = f.magnitude("VPL", "m")
    semi_major: float | None = f.magnitude("sigma along the error ellipse", "m")
    semi_minor: float | None = f.magnitude("sigma across the error ellipse", "m")
    orientation: float | None = f.minor(f.bearing("of the semi-major axis, from true north"))
    height_sigma: float | None = f.magnitude("up error", "m")
    accuracy_level: float | None = f.minor(f.magnitude("as selected", "m"))
    integrity: str | None = f.code(
        "a letter each for RAIM, SBAS, Galileo: V not in use, S safe, C caution, U unsafe",
        "[A-Z]{1,12}",
    )


@sentence("GRS", sample="$GNGRS,101530.25,1,0.4,-1.2,0.7,2.1,-0.3,,,,,,,,4,1*7A", least=2)
class GRS(Sentence):
    """Range residuals."""

    time: float | None = f.time_of_day()
    recomputed: bool | None = f.flag("after the fix; otherwise used for it", "1", "0")
    residuals: tuple[float | None, ...] = s.row(f.minor(f.number("in the order of GSA", "m")), 12)
    system_id: int | None = _id("as in GSA")
    signal_id: int | None = s.signal_id("as in GSV")


@sentence("APL", sample="$BDAPL,101530.25,40.0,M,50.0,M,64.0,M*08", least=5, talker="BD")
class APL(Sentence):
    """Sets or reports a terminal's integrity thresholds. They are limits, not measurements."""

    time: float | None = f.time_of_day()
    horizontal: float | None = f.magnitude("threshold", "m", letter="M")
    vertical: float | None = f.magnitude("threshold", "m", letter="M")
    spatial: float | None = f.magnitude("threshold in three dimensions", "m", letter="M")


@sentence("DOP", sample="$GPDOP,101530.25,1.3,0.5,1.2,0.7,1.48*73", least=4, talker="GP")
class DOP(Sentence):
    """Dilutions of precision."""

    time: float | None = f.time_of_day()
    pdop: float | None = f.minor(f.magnitude("position"))
    hdop: float | None = f.minor(f.magnitude("horizontal"))
    vdop: float | None = f.minor(f.magnitude("vertical"))
    tdop: float | None = f.minor(f.magnitude("time"))
    gdop: float | None = f.minor(f.magnitude("geometric"))

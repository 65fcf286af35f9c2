"""A GNSS/INS unit's pose and samples in the sentences of CHC and StarNeto."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from ..navigation import Quality
from ..navigation._geometry.gravity import STANDARD_GRAVITY
from ..navigation._model.timescales import gps_from_utc
from ..protocol.sentences.combined import FPD, GPCHC, GTIMU
from . import precision
from .imu import Sample
from .nmea import NMEA, Speaker
from .receiver import Measurement

_CHC_WITHOUT_HEADING = {1: 6, 2: 7, 4: 8, 5: 9}
_CHC_NO_GNSS = 1
# Those of the newer units, whose high digit tells RTK fixed from float.
_STARNETO_STATES = {
    Quality.DEAD_RECKONING: "08",
    Quality.DIFFERENTIAL: "2B",
    Quality.RTK_FLOAT: "5B",
    Quality.RTK_FIXED: "4B",
}


def _in_degrees_and_g(sample: Sample, gyro_decimals: int) -> dict[str, Any]:
    values = {}
    for axis, rate, force in zip("xyz", *sample.corrected, strict=True):
        values[f"gyro_{axis}"] = round(math.degrees(rate), gyro_decimals)
        values[f"acceleration_{axis}"] = round(force / STANDARD_GRAVITY, 4)
    return values


def gpchc(measured: Measurement) -> Iterator[GPCHC]:
    ins = measured.ins
    assert ins is not None
    assert ins.sample is not None
    for each in precision.gpchc(measured):
        satellites, system = each.satellite_state or 0, 3 if ins.coasted else 2
        if not ins.aligned:
            satellites, system = _CHC_WITHOUT_HEADING.get(satellites, 0), int(measured.has_fix)
        yield replace(
            each,
            roll=round(measured.roll, 3),
            **_in_degrees_and_g(ins.sample, 2),
            satellite_state=satellites,
            system_state=system,
            warnings=0 if ins.gnss.has_fix else _CHC_NO_GNSS,
        )


def fpd(measured: Measurement) -> Iterator[FPD]:
    assert measured.ins is not None
    status = "01" if measured.has_fix else "00"
    if measured.ins.aligned:
        status = _STARNETO_STATES.get(measured.quality, "24")
    for each in precision.fpd(measured):
        yield replace(each, roll=round(measured.roll, 3), status=status)


def gtimu(sample: Sample, _count: int, _latest: Measurement) -> Iterator[GTIMU]:
    week, seconds = gps_from_utc(sample.utc)
    yield GTIMU(week=week, seconds=seconds, **_in_degrees_and_g(sample, 4), temperature=35.0)


_STANDARD = {name: NMEA[name] for name in ("GGA", "RMC")}
CHC: Mapping[str, Speaker] = {"GPCHC": gpchc, **_STANDARD}
STARNETO_INS: Mapping[str, Speaker] = {"FPD": fpd, **_STANDARD}

"""A CHC GNSS/INS unit, with its IMU in each GPCHC."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from ...protocol.sentences.combined import GPCHC
from .. import precision
from ..fitting import fit
from ..ins import Ins, InsOptions
from ..nmea import Speaker
from ..receiver import Measurement
from ._inertial import POSITIONS, in_degrees_and_g, unit

_CHC_WITHOUT_HEADING = {1: 6, 2: 7, 4: 8, 5: 9}
_CHC_NO_GNSS = 1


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
            **in_degrees_and_g(ins.sample, 2),
            satellite_state=satellites,
            system_state=system,
            warnings=0 if ins.gnss.has_fix else _CHC_NO_GNSS,
        )


CHC: Mapping[str, Speaker] = {"GPCHC": gpchc, **POSITIONS}


PROFILES = {
    "chc": unit("a CHC GNSS/INS unit, with its IMU in each GPCHC", {"GPCHC": 0, "GGA": 1}, CHC, {}),
}
FITTINGS = [fit(Ins, InsOptions, "chc")]

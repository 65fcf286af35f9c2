"""A StarNeto GNSS/INS unit, with its sentences and commands."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

from ...navigation import Quality
from ...navigation._model.timescales import gps_from_utc
from ...protocol.sentences.combined import FPD, GTIMU
from ...protocol.sentences.starneto_replies import starneto_line
from .. import precision
from ..commanded import Commanded, CommandOptions
from ..fitting import fit
from ..imu import Sample
from ..ins import Ins, SamplingOptions
from ..nmea import Speaker
from ..receiver import Measurement
from ._inertial import POSITIONS, in_degrees_and_g, unit

_COMMAND = re.compile(rb"\$CMD,([ -)+-~]*)\*FF\Z").search
_OWN_PORT = "COM0"
# Those of the newer units, whose high digit tells RTK fixed from float.
_STARNETO_STATES = {
    Quality.DEAD_RECKONING: "08",
    Quality.DIFFERENTIAL: "2B",
    Quality.RTK_FLOAT: "5B",
    Quality.RTK_FIXED: "4B",
}


def fpd(measured: Measurement) -> Iterator[FPD]:
    assert measured.ins is not None
    status = "01" if measured.has_fix else "00"
    if measured.ins.aligned:
        status = _STARNETO_STATES.get(measured.quality, "24")
    for each in precision.fpd(measured):
        yield replace(each, roll=round(measured.roll, 3), status=status)


def gtimu(sample: Sample, _count: int, _latest: Measurement) -> Iterator[GTIMU]:
    week, seconds = gps_from_utc(sample.utc)
    yield GTIMU(week=week, seconds=seconds, **in_degrees_and_g(sample, 4), temperature=35.0)


STARNETO_INS: Mapping[str, Speaker] = {"FPD": fpd, **POSITIONS}


class StarNeto(Commanded):
    def answer_line(self, line: bytes) -> bytes:
        if not (found := _COMMAND(line.upper())):
            return b""
        verb, *words = found[1].decode().split(",")
        if verb == "GET":
            return starneto_line(f"get,com0,{self.device.baud or 115200},none,8,1,rs232,log")
        if verb not in ("OUTPUT", "SAVE"):
            return starneto_line("Bad,Command")
        done = self.attempt(self.save if verb == "SAVE" else partial(self._output, words))
        return starneto_line("config,ok" if done else "Config,failed")

    def _output(self, words: list[str]) -> None:
        if words[0] != _OWN_PORT:
            return
        if words[1] == "NULL":
            self.silence()
        else:
            self.set_period(words[1].removeprefix("GP"), float(words[2]))


PROFILES = {
    "starneto": unit(
        "a StarNeto GNSS/INS unit on its COM0, which takes commands",
        {"FPD": 0, "GTIMU": 0},
        STARNETO_INS,
        {"GTIMU": gtimu},
    ),
}
FITTINGS = [fit(StarNeto, CommandOptions, "starneto"), fit(Ins, SamplingOptions, "starneto")]

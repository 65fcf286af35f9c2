"""A Bynav receiver and an X1 unit, which take commands."""

import math
from collections.abc import Mapping
from functools import partial

from ...navigation import Quality
from ...protocol.checksums import frame
from ..commanded import CommandOptions
from ..device import Device, Profile, Sampler
from ..fitting import fit
from ..ins import Ins, SamplingOptions
from ..oem_logs import (
    GNSS_LOGS,
    INS_UNIT,
    ImuModel,
    counts,
    increments,
    log_table,
    without,
)
from ..precision import PRECISION
from ._inertial import unit
from .novatel import Novatel

_BYNAV_IMUS = {
    125: ImuModel(5, math.radians(2.44140625e-7), 2.99275207519531e-8),  # X1-5
    100: ImuModel(3, math.radians(3.35276126861572e-7), 4.65661287307739e-8),  # X1-3
}
BYNAV_INS = without(INS_UNIT, "DUALANTENNAHEADING")
BYNAV_SAMPLES: Mapping[str, Sampler] = log_table(
    CORRIMUDATA=increments,
    RAWIMU=partial(counts, _BYNAV_IMUS),
    RAWIMUX=partial(counts, _BYNAV_IMUS),
)


class Bynav(Novatel):
    """No log of the satellites comes faster than OBSFREQ.

    A GNSS/INS unit takes a new one after a save and a restart, as the manual says. A receiver
    takes it at once, as has been reported of the M20.
    """

    def __init__(self, device: Device, options: CommandOptions) -> None:
        super().__init__(device, options)
        self._is_inertial = bool(device.profile.samplers)
        self._in_force = 5.0 if self._is_inertial else device.rate
        self._written = self._stored = self._in_force

    def obey(self, verb: str, words: list[str], output: list[bytes]) -> None:
        if verb == "LOG" and words[0].startswith("VERSION"):
            # It accepts NovAtel's VERSIONA too, but says nothing to it.
            output += [frame(b"BDVER,SIMULATOR,1.0")] if words[0] == "VERSION" else []
        elif verb != "SET":
            super().obey(verb, words, output)
        elif words[0] == "OBSFREQ" and 2 <= int(words[1]) <= 50:
            self._written = int(words[1])
            self._in_force = self._in_force if self._is_inertial else self._written
        else:
            raise ValueError(words[0])

    def log_on_time(self, name: str, period: float) -> None:
        is_too_fast = not name.startswith("INS") and period * self._in_force < 0.999
        if is_too_fast or name in self.device.profile.samplers:
            raise ValueError("this log cannot have that period")
        self.set_period(name, period)

    def save(self) -> None:
        super().save()
        self._stored = self._written

    def restart(self, mode: str, *, forget_unsaved: bool = False) -> None:
        self._in_force = self._written = self._stored
        super().restart(mode, forget_unsaved=forget_unsaved)

    def verdict(self, command: bytes, done: bool) -> bytes:
        """Its manual gives no reply, so the driver must manage without one."""
        return b""


PROFILES = {
    "bynav": Profile(
        "a Bynav dual-antenna RTK receiver, which takes commands",
        ("GGA", "RMC", "GST", "KSXT", "ORI"),
        {**PRECISION, **GNSS_LOGS},
        Quality.RTK_FIXED,
    ),
    "bynav_ins": unit(
        "a Bynav X1 GNSS/INS unit, which takes commands",
        {"INSPVAXB": 0, "CORRIMUDATASB": 0, "GGA": 1},
        BYNAV_INS,
        BYNAV_SAMPLES,
    ),
}
FITTINGS = [fit(Bynav, CommandOptions, *PROFILES), fit(Ins, SamplingOptions, "bynav_ins")]

"""Puts faults into the epochs of a replay, after each part is resolved and before it is judged.

It changes what was resolved and not what the sentences said, so the engine carries nothing of a
fault over, and the drive goes on as recorded once the fault has ended.
"""

import dataclasses
import math
from collections.abc import Callable

from ._assembly.parts import Listener
from ._clock.clock import LONGEST_LAG
from ._geometry.geodesy import radii
from ._geometry.vectors import quaternion
from ._model import epoch as slot
from ._model.covariance import covariance
from ._model.epoch import Attitude, Epoch, InsState, Part
from ._model.fault import DRIFT, JUMP, OUTAGE, TURN, Fault
from ._model.fix import Fix
from ._model.quality import Quality
from ._model.settings import Settings
from ._model.tally import Tally
from ._model.timescales import seconds_between
from ._pose.gate import RISING_QUALITIES
from .inertial.sample import Sample
from .inertial.turning import product

# A longer step is a jump of the receiver's clock. It counts as the pause that a replay makes of it.
_LONGEST_STEP, _JUMP_PAUSE = 60.0, 1.0  # s
_UNCORRECTED = (Quality.NONE, Quality.DEAD_RECKONING, Quality.SINGLE)


class Injector:
    def __init__(
        self,
        listener: Listener,
        on_sample: Callable[[Sample], None],
        settings: Settings,
        tally: Tally,
    ) -> None:
        self.settings = settings
        self.in_force: tuple[Fault, ...] = ()
        self.on_change: Callable[[Fault, bool], None] = lambda _fault, _begins: None
        self._listener, self._on_sample, self._tally = listener, on_sample, tally
        self._first: float | None = None
        self._newest = self._elapsed = 0.0
        """The time of day of the newest epoch, and its seconds since the first."""

    def on_part(self, part: int, epoch: Epoch) -> None:
        elapsed = self._place(epoch)
        for fault in self.settings.faults:
            if elapsed is None or not fault.covers(elapsed):
                continue
            if self._apply(fault, elapsed - fault.start, part, epoch):
                self._tally.felt_faults.add(fault)
            if fault.kind != TURN:
                _drop_contradictions(epoch)
        is_gone = {Part.VELOCITY: not epoch.velocity, Part.ATTITUDE: not epoch.attitude}
        if not is_gone.get(part):
            self._listener(part, epoch)

    def on_sample(self, sample: Sample) -> None:
        """The sensors' readings stay as they are, and the orientation follows the heading."""
        if sample.utc is not None and self._first is not None:
            elapsed = self._elapsed + seconds_between(self._newest, sample.utc.time_of_day)
            for fault in self.settings.faults:
                if fault.covers(elapsed):
                    _apply_to_sample(fault, sample)
        self._on_sample(sample)

    def _place(self, epoch: Epoch) -> float | None:
        """Gives the epoch's seconds since the first. One with no time counts as the newest."""
        time = epoch.time
        if time is None or (epoch.time_is_doubted and time != self._first):
            return None if self._first is None else self._elapsed
        if self._first is None:
            self._first = self._newest = time
        step = seconds_between(self._newest, time)
        if -LONGEST_LAG <= step < 0:
            return self._elapsed + step
        if step < 0 and time == self._first:
            # The recording loops, and its faults come again.
            step = -self._elapsed
        elif not 0 <= step <= _LONGEST_STEP:
            step = _JUMP_PAUSE
        self._newest, self._elapsed = time, round(self._elapsed + step, 9)
        before = self.in_force
        self.in_force = tuple(each for each in self.settings.faults if each.covers(self._elapsed))
        for fault in self.settings.faults:
            if (begins := fault in self.in_force) != (fault in before):
                self.on_change(fault, begins)
        return self._elapsed

    def _apply(self, fault: Fault, age: float, part: int, epoch: Epoch) -> bool:
        """Tells whether the fault has changed the part."""
        before = epoch.fix, epoch.velocity, epoch.attitude
        fix, attitude = epoch.fix, epoch.attitude
        if fault.kind == OUTAGE:
            epoch.fix = fix and Fix(Quality.NONE)
            epoch.velocity = epoch.velocity_sigma = epoch.attitude = epoch.ins_state = None
        elif fault.kind == TURN and part == Part.ATTITUDE and attitude:
            epoch.attitude = _turned(attitude, fault.size)
        elif part == Part.FIX and fix:
            if fault.kind in (JUMP, DRIFT):
                epoch.fix = _moved_east(fix, fault.size * (age if fault.kind == DRIFT else 1))
            elif fault.quality and fix.quality in RISING_QUALITIES:
                self._degrade(epoch, fix, fault.quality)
        return before != (epoch.fix, epoch.velocity, epoch.attitude)

    def _degrade(self, epoch: Epoch, fix: Fix, quality: Quality) -> None:
        """The covariance grows to that of a receiver which reports no accuracy at this quality."""
        if RISING_QUALITIES.index(fix.quality) <= RISING_QUALITIES.index(quality):
            return
        values, own = epoch.values, fix.covariance
        usual = covariance(
            None, self.settings.range_errors[quality], values[slot.HDOP], values[slot.VDOP]
        )
        east, north, up = map(max, own[:3], usual[:3])
        grown = own._replace(east=east, north=north, up=up)
        epoch.fix = fix._replace(quality=quality, covariance=grown)
        values[slot.FAULT_SIGMA] = (math.sqrt(east), math.sqrt(north), math.sqrt(up))
        if fix.inertial and quality is Quality.DEAD_RECKONING:
            epoch.ins_state = InsState.COASTING


def _drop_contradictions(epoch: Epoch) -> None:
    """A sentence may bring these after the fix, so they are dropped again with each part."""
    values = epoch.values
    values[slot.BASE_TO_ROVER] = values[slot.PROTECTION] = None
    if epoch.gga is not None and epoch.gga.wire is not None and epoch.fix is not None:
        # A copy lacks the receiver's own line, so the topic `nmea` makes a GGA from the fix.
        epoch.gga = dataclasses.replace(epoch.gga)
    if epoch.fix is not None and epoch.fix.quality in _UNCORRECTED:
        values[slot.CORRECTION_AGE] = values[slot.STATION] = None
        if epoch.fix.quality is not Quality.SINGLE:
            values[slot.SATELLITES_USED] = 0


def _moved_east(fix: Fix, metres: float) -> Fix:
    if fix.latitude is None or fix.longitude is None:
        return fix
    radius = (radii(fix.latitude)[1] + (fix.height or 0.0)) * math.cos(math.radians(fix.latitude))
    longitude = fix.longitude + math.degrees(metres / radius)
    return fix._replace(longitude=math.remainder(longitude, 360))


def _turned(attitude: Attitude, degrees: float) -> Attitude:
    heading = attitude.heading
    turned = heading._replace(degrees=(heading.degrees + degrees) % 360 % 360)
    return attitude._replace(heading=turned)


def _apply_to_sample(fault: Fault, sample: Sample) -> None:
    if fault.kind == OUTAGE:
        sample.orientation = sample.attitude = None
    elif fault.kind == TURN and sample.orientation and sample.attitude:
        about_up = quaternion(0.0, 0.0, -math.radians(fault.size))
        sample.orientation = product(about_up, sample.orientation)
        sample.attitude = _turned(sample.attitude, fault.size)

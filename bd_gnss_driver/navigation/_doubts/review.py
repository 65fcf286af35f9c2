"""Stands between the engine and its listener, and gives each epoch its doubts.

The fix goes out unjudged, so that it waits for nothing. Its position is judged once the epoch has a
velocity and a heading or expects nothing more, just before the part that completes it goes out. A
pose waits for the same moment, so it always has its doubts, and so has the solution.

`on_part` is the one place through which every resolved part passes before it is judged. A replay's
faults stand in front of it, and only if there are any.
"""

import math
from collections.abc import Callable

from ...protocol import Sentence
from .._assembly.parts import Listener
from .._faults import Injector
from .._model.doubt import HEADING_JUMP, Doubt
from .._model.epoch import Epoch, Part
from .._model.fault import OUTAGE
from .._model.quality import Quality
from .._model.settings import Settings
from .._model.tally import Tally
from .._pose.pose_queue import is_pose_whole
from ..inertial.sample import Sample
from ..inertial.sampler import SampleSink
from ..observers.alarm_registry import ALARM_READERS
from .alarms import Alarms
from .gyroscopes import Gyroscope
from .heading_jump import HeadingJumps
from .lost_fix import why_no_fix
from .position_jump import PositionJumps
from .register import Change, Register
from .signal_loss import SignalLoss

# Every part passes here, and a module's own names are quicker to look up than those of `Part`.
_FIX, _ATTITUDE, _SKY = Part.FIX, Part.ATTITUDE, Part.SKY
_AFTER_FIX = Part.VELOCITY | Part.SOLUTION
# A gyroscope is compared with the heading over spans of about a second, in which noise is small.
_SHORTEST_SPAN, _LONGEST_SPAN = 0.99, 1.5  # s


class Review:
    def __init__(
        self,
        listener: Listener,
        settings: Settings,
        tally: Tally,
        sink: SampleSink | None = None,
        on_change: Callable[[Change], None] | None = None,
    ) -> None:
        self._listener, self._settings, self._tally = listener, settings, tally
        self._register = Register(on_change)
        self._onward = onward = sink or SampleSink(lambda _sample: None, (bool, bool))
        self._gyroscopes = corrected, raw = Gyroscope(onward.wanted[0]), Gyroscope(onward.wanted[1])
        self.faults = Injector(self.on_part, self._on_sample, settings, tally)
        self.listener: Listener = self.faults.on_part if settings.faults else self.on_part
        """The engine gives its parts to this."""
        on_sample = self.faults.on_sample if settings.faults else self._on_sample
        self.sink = SampleSink(on_sample, (corrected.wants_sample, raw.wants_sample))
        """The engine gives its samples to this."""
        self.is_lost = False
        """There has been a fix, and now there is none."""
        self.losses, self.why_lost = 0, ""
        """The fix has been lost so many times, and this was said of the last time."""
        self._last_fix: Epoch | None = None
        self._turn_start: Epoch | None = None
        self.restart()

    def restart(self) -> None:
        """The stream has broken off, and what comes next may be from anywhere."""
        self._register.expire_all()
        self.alarms, self.signals = Alarms(self._register), SignalLoss(self._register)
        self._positions = PositionJumps(self._register)
        self._waiting: list[Epoch] = []
        """These fixes have gone out, and are not judged yet."""
        self._forget_headings()

    def configure(self, settings: Settings) -> None:
        if settings.heading_offset != self._settings.heading_offset:
            self._forget_headings()
        self._settings = self.faults.settings = settings

    @property
    def in_force(self) -> tuple[Doubt, ...]:
        return self._register.in_force

    def why_no_fix(self) -> str:
        if outage := next((each for each in self.faults.in_force if each.kind == OUTAGE), None):
            return f"The fix is withheld by the fault {outage}"
        return why_no_fix(self._last_fix, self.in_force, has_sky=self.signals.has_looked)

    def on_record(self, record: Sentence, newest: Epoch | None) -> None:
        if read := ALARM_READERS.get(record.__class__):
            self.alarms.add(record, read, newest)

    def on_part(self, part: int, epoch: Epoch) -> None:
        if part == _FIX and not epoch.announced & _AFTER_FIX:
            self._listener(part, epoch)
            self._waiting.append(epoch)
            return
        if part == _ATTITUDE:
            self._judge_heading(epoch)
        elif part == _FIX:
            # This fix comes last of its epoch, so its pose would go out with it.
            self._waiting.append(epoch)
        elif epoch.fix is None or part == _SKY:
            self._judge_rest(part, epoch)
        if epoch in self._waiting and is_pose_whole(epoch):
            while epoch in self._waiting:
                self._judge_fix(self._waiting.pop(0))
        self._listener(part, epoch)

    def _on_sample(self, sample: Sample) -> None:
        gyroscope = self._gyroscopes[sample.raw]
        if gyroscope.passes_on:
            self._onward.on_sample(sample)
        gyroscope.add(sample)

    def _judge_fix(self, epoch: Epoch) -> None:
        self._catch_up(epoch)
        fix = epoch.fix
        if fix is not None and fix.latitude is not None:
            self._last_fix, self.is_lost = epoch, False
            if fix.quality is not Quality.MANUAL:
                self._positions.judge(epoch, self._settings)
        elif self._last_fix is not None and not self.is_lost:
            self.is_lost, self.why_lost = True, self.why_no_fix()
            self.losses += 1
        if self._register.in_force:
            self._mark(epoch)

    def _judge_heading(self, epoch: Epoch) -> None:
        self._catch_up(epoch)
        self._headings.judge(epoch, self._settings)
        # A later heading may end the doubt before this epoch's fix is judged.
        if doubt := self._register.by_name.get(HEADING_JUMP):
            if doubt not in epoch.doubts:
                epoch.doubts += (doubt,)
            self._turn_start = None
        elif self._turn_start is None:
            self._turn_start = epoch
        elif epoch.moment - self._turn_start.moment >= _SHORTEST_SPAN:
            self._compare_gyroscopes(self._turn_start, epoch)
            self._turn_start = epoch

    def _judge_rest(self, part: int, epoch: Epoch) -> None:
        self._catch_up(epoch)
        if part == _SKY and epoch.has_sky and self.signals.is_due(epoch):
            self.signals.judge(epoch, self._settings)
        if epoch.fix is None:
            self._mark(epoch)

    def _compare_gyroscopes(self, start: Epoch, end: Epoch) -> None:
        span = end.moment - start.moment
        if start.attitude and end.attitude and end.time is not None and span <= _LONGEST_SPAN:
            turn = math.remainder(
                end.attitude.heading.degrees - start.attitude.heading.degrees, 360
            )
            for raw, gyroscope in enumerate(self._gyroscopes):
                gyroscope.compare(end.time, span, math.radians(turn))
                self._tally.gyroscope_factors[raw] = gyroscope.factor

    def _catch_up(self, epoch: Epoch) -> None:
        if epoch.moment >= self._register.next_end:
            self._register.end_expired(epoch)
        if self.alarms.waiting:
            self.alarms.judge(epoch)

    def _mark(self, epoch: Epoch) -> None:
        register, earlier = self._register, epoch.doubts
        epoch.doubts = register.in_force
        for doubt in earlier:
            if doubt.name not in register.by_name:
                epoch.doubts += (doubt,)

    def _forget_headings(self) -> None:
        self._headings = HeadingJumps(self._register, self._gyroscopes[0])
        self._turn_start = None

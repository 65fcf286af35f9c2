"""Makes the two streams of samples, corrected and raw: each sample once, in order of time."""

import math
from collections import defaultdict
from collections.abc import Callable

from ...protocol import Sentence
from .._clock.clock import LONGEST_LAG, Source
from .._clock.dates import Calendar
from .._geometry.geodesy import Vector
from .._geometry.vectors import quaternion
from .._model.epoch import Epoch
from .._model.settings import Settings
from .._model.tally import Tally
from .._resolve.attitude import turned
from ._turn_check import TurnCheck
from .readings import Reader, Unusable
from .sample import Sample
from .sampler import SampleSink
from .spacing import Spacing
from .turning import Orienter, product

_WEEK = 604800.0
_FASTER = 1.4
_TAKE_OVER = 1.5  # s of silence, after which another kind of sentence may feed a stream
_NO_ATTITUDE = (
    "The unit's samples lack gravity, and no valid attitude comes to put it back. Let the unit "
    "align, and turn on INSPVAS, INSPVAX or NAV-ATT"
)
_NO_SOLUTION = "The unit is not in fusion. Drive until it has calibrated itself"


class _Source(Source):
    """One kind of sentence."""

    def __init__(self) -> None:
        super().__init__()
        self.seconds: float | None = None
        self.spacing, self.turns = Spacing(), TurnCheck()
        self._behind: float | None = None
        """This is the time of the last sample, if that was dropped for going back."""

    def is_new(self, record: Sentence, reader: Reader, seconds: float, tally: Tally) -> bool:
        """One sample that goes back is out of order. A second behind it shows a clock's step."""
        behind, self._behind = self._behind, None
        if self.seconds is not None:
            gap = math.remainder(seconds - self.seconds, _WEEK)
            has_stepped = behind is not None and behind < seconds < self.seconds
            if -LONGEST_LAG <= gap <= 0 and not has_stepped:
                tally.dropped_samples += gap < 0
                self._behind = seconds
                return False
            if gap > 0:
                count, sizes = reader.summed(record), reader.sizes(record)
                self.spacing.add(gap, count, sizes, has_gravity=not reader.lacks_gravity)
                self.period = self.spacing.period or 0.0
        self.seconds = seconds
        return True


class _Stream:
    """A topic. Of several sources, the fastest usable one feeds it."""

    def __init__(self) -> None:
        self.source: _Source | None = None
        self.seconds = 0.0

    def admits(self, source: _Source, seconds: float) -> bool:
        if source is self.source or self.source is None:
            return True
        gap = math.remainder(seconds - self.seconds, _WEEK)
        period, held = source.spacing.period, self.source.spacing.period
        is_faster = period is not None and _FASTER * period < (held or gap)
        return (gap > 0 and is_faster) or not -LONGEST_LAG <= gap <= _TAKE_OVER


class SampleStreams:
    def __init__(
        self,
        sink: SampleSink,
        tally: Tally,
        calendar: Calendar,
        stamp: Callable[[Sample, Source, Epoch | None], None] | None,
    ) -> None:
        """On a live line, `stamp` sets a sample's times. In a log they stay as they were given."""
        self.orienter = Orienter()
        self._sink, self._tally, self._calendar, self._stamp = sink, tally, calendar, stamp
        self._streams = (_Stream(), _Stream())
        self._sources: defaultdict[type[Sentence], _Source] = defaultdict(_Source)

    def add(
        self,
        record: Sentence,
        reader: Reader,
        began_ns: int,
        epoch: Epoch | None,
        settings: Settings,
    ) -> None:
        """`epoch` is the one that the same sentence went into."""
        raw, tally = reader.raw, self._tally
        stream, seconds = self._streams[raw], reader.seconds(record)
        source = self._sources[record.__class__]
        if seconds is None or reader.is_filler(record):
            return
        if not source.is_new(record, reader, seconds, tally):
            return
        if not stream.admits(source, seconds):
            return
        if reader.awaits_solution and not self.orienter.is_solved:
            tally.refuse_sample(raw, _NO_SOLUTION)
            return
        try:
            motion = reader.motion(record, source.spacing, settings)
        except Unusable as problem:
            tally.refuse_sample(raw, str(problem))
            return
        if motion is None:
            return
        stream.source, stream.seconds = source, seconds
        wanted = self._sink.wanted[raw]()
        if epoch is not None and not wanted:
            tally.samples[raw] += 1
            return
        utc = reader.utc(record, settings)
        if reader.time_of is not None:
            utc = self.orienter.dated(reader.time_of(record, settings))
        attitude = None if raw or utc is None else self.orienter.attitude(utc.time_of_day)
        if reader.lacks_gravity and attitude is None:
            tally.refuse_sample(raw, _NO_ATTITUDE)
            return
        if reader.has_unsure_scale and attitude is not None:
            source.turns.add(motion[0][2], attitude, self.orienter.pose_time, settings.imu_rate)
            if source.turns.problem:
                tally.refuse_sample(raw, source.turns.problem)
                return
        tally.samples[raw] += 1
        utc = utc and self._calendar.corrected(utc, began_ns)
        sample = Sample(raw, utc, began_ns, began_ns, *motion, source.spacing.period)
        if self._stamp is not None:
            self._stamp(sample, source, epoch)
        if not wanted:
            return
        if attitude is not None and utc is not None:
            rates = sample.angular_velocity
            sample.orientation = self.orienter.orientation(attitude, utc.time_of_day, rates)
            sample.attitude = attitude
            if reader.lacks_gravity:
                x, y, z = sample.linear_acceleration
                ahead, left, up = self.orienter.gravity(rates, sample.period or 0.0)
                sample.linear_acceleration = (x + ahead, y + left, z + up)
        if settings.heading_offset and not raw:
            _into_vehicle_axes(sample, settings.heading_offset)
        self._sink.on_sample(sample)


def _into_vehicle_axes(sample: Sample, heading_offset: float) -> None:
    """The other topics of this frame have the offset in their orientation."""
    angle = math.radians(heading_offset)
    sine, cosine = math.sin(angle), math.cos(angle)

    def rotated(vector: Vector) -> Vector:
        x, y, z = vector
        return cosine * x - sine * y, sine * x + cosine * y, z

    sample.angular_velocity = rotated(sample.angular_velocity)
    sample.linear_acceleration = rotated(sample.linear_acceleration)
    if sample.orientation is not None and sample.attitude is not None:
        sample.orientation = product(sample.orientation, quaternion(0.0, 0.0, -angle))
        sample.attitude = turned(sample.attitude, heading_offset)

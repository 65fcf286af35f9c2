"""Makes the two streams of samples, corrected and raw: each sample once, in order of time."""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

from ...protocol import Sentence
from .._geometry.geodesy import Vector
from .._geometry.vectors import quaternion
from .._model.epoch import Epoch
from .._model.settings import Settings
from .._model.tally import Tally
from .._resolve.attitude import turned
from ..announcer import Announcer
from ..stamping import STAMP_STEP_NS
from ..window import LONGEST_LAG
from ._gyroscope import OrderedSample
from .readings import Reader, Unusable
from .sample import Sample
from .spacing import Spacing
from .turning import Orienter, product

_WEEK = 604800.0
_FASTER = 1.4
_TAKE_OVER = 1.5  # s of silence, after which another kind of sentence may feed a stream
_NO_ATTITUDE = (
    "The unit's samples lack gravity, and no valid attitude comes to put it back. Let the unit "
    "align, and turn on INSPVAS or INSPVAX"
)


@dataclass
class SampleSink:
    """Where samples go. Each pair is of the corrected and the raw stream."""

    on_sample: Callable[[Sample], None]
    wanted: tuple[Callable[[], object], Callable[[], object]] = (lambda: True, lambda: True)
    """While one gives a false value, its samples are only checked and counted."""


class _Source:
    """One kind of sentence."""

    def __init__(self) -> None:
        self.seconds: float | None = None
        self.spacing = Spacing()

    def is_new(self, record: Sentence, reader: Reader, seconds: float, tally: Tally) -> bool:
        if self.seconds is not None:
            gap = math.remainder(seconds - self.seconds, _WEEK)
            if -LONGEST_LAG <= gap <= 0:
                tally.dropped_samples += gap < 0
                return False
            if gap > 0:
                count, sizes = reader.summed(record), reader.sizes(record)
                self.spacing.add(gap, count, sizes, has_gravity=not reader.lacks_gravity)
        self.seconds = seconds
        return True


class _Stream:
    """A topic. Of several sources, the fastest usable one feeds it."""

    def __init__(self) -> None:
        self.source: _Source | None = None
        self.seconds = 0.0
        self.earliest_ns = 0

    def admits(self, source: _Source, seconds: float) -> bool:
        if source is self.source or self.source is None:
            return True
        gap = math.remainder(seconds - self.seconds, _WEEK)
        period, held = source.spacing.period, self.source.spacing.period
        is_faster = period is not None and _FASTER * period < (held or gap)
        return (gap > 0 and is_faster) or not -LONGEST_LAG <= gap <= _TAKE_OVER


class Sampler:
    def __init__(self, sink: SampleSink, announcer: Announcer, tally: Tally, *, live: bool) -> None:
        self.orienter = Orienter()
        self.has_own_times = False
        """Samples have come in sentences of their own."""
        self._sink, self._announcer, self._tally, self._live = sink, announcer, tally, live
        self._streams = (_Stream(), _Stream())
        self._sources: defaultdict[type[Sentence], _Source] = defaultdict(_Source)

    def on_clock_set_back(self) -> None:
        for stream in self._streams:
            stream.earliest_ns = 0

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
        self.has_own_times |= not reader.has_pose
        source = self._sources[record.__class__]
        if seconds is None or not source.is_new(record, reader, seconds, tally):
            return
        if not stream.admits(source, seconds):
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
        attitude = None if raw or utc is None else self.orienter.attitude(utc.time_of_day)
        if reader.lacks_gravity and attitude is None:
            tally.refuse_sample(raw, _NO_ATTITUDE)
            return
        tally.samples[raw] += 1
        utc = utc and self._announcer.calendar.corrected(utc, began_ns)
        sample = OrderedSample(raw, utc, began_ns, began_ns, *motion, source.spacing.period)
        sample.follows = None if reader.has_pose else self.orienter.pose_time
        if self._live:
            self._stamp(sample, stream, epoch)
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

    def _stamp(self, sample: Sample, stream: _Stream, epoch: Epoch | None) -> None:
        if epoch is not None:
            sample.stamp_ns = self._announcer.stamp(epoch)
            return
        # Samples of one read are dated back, which must not take them past those of the last.
        sample.host_ns = max(sample.host_ns, stream.earliest_ns)
        stream.earliest_ns = sample.host_ns + STAMP_STEP_NS
        sample.stamp_ns = self._announcer.stamper.of_sample(sample.raw, sample.utc, sample.host_ns)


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

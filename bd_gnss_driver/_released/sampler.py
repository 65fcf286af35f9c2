"""The maker of inertial samples that took its dates and stamps from an `Announcer`."""

from ..navigation._clock.clock import Source
from ..navigation._model.epoch import Epoch
from ..navigation._model.tally import Tally
from ..navigation.inertial._streams import SampleStreams
from ..navigation.inertial.readings import READERS
from ..navigation.inertial.sample import Sample
from ..navigation.inertial.sampler import SampleSink
from .announcer import Announcer
from .stamping import STAMP_STEP_NS


class Sampler(SampleStreams):
    def __init__(self, sink: SampleSink, announcer: Announcer, tally: Tally, *, live: bool) -> None:
        super().__init__(sink, tally, announcer.calendar, self._stamp_sample if live else None)
        self._announcer = announcer
        self._earliest_ns = [0, 0]

    @property
    def has_own_times(self) -> bool:
        """Samples have come in sentences of their own."""
        return any(not READERS[cls].has_pose for cls in self._sources)

    def on_clock_set_back(self) -> None:
        self._earliest_ns = [0, 0]

    def _stamp_sample(self, sample: Sample, _source: Source, epoch: Epoch | None) -> None:
        if epoch is not None:
            sample.stamp_ns = self._announcer.stamp(epoch)
            return
        sample.host_ns = max(sample.host_ns, self._earliest_ns[sample.raw])
        self._earliest_ns[sample.raw] = sample.host_ns + STAMP_STEP_NS
        sample.stamp_ns = self._announcer.stamper.of_sample(sample.raw, sample.utc, sample.host_ns)

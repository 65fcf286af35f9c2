"""From bytes to epochs: for a live stream with arrival times, and for a log with none."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator

from ..protocol import Parser, Sentence
from ._assembly.arrivals import Arrivals
from ._assembly.engine import Engine
from ._assembly.look_ahead import Ending, LogReader
from ._assembly.parts import Listener
from ._clock.clock import LONGEST_LAG
from ._clock.stamps import Stamper
from ._doubts.register import Change
from ._doubts.review import Review
from ._model.epoch import Epoch, Part
from ._model.settings import Settings
from ._model.solution import Solution
from ._model.tally import Tally
from ._model.timescales import seconds_between
from .inertial.sample import Sample
from .inertial.sampler import SampleSink
from .observers import OBSERVERS
from .observers.alarm_registry import ALARM_READERS

# A binary frame comes in one go. One that stalls for this long had a false header.
_FRAME_STALL_NS = 50_000_000


class Navigator:
    """Times are arguments, so the same reads at the same times always give the same epochs."""

    def __init__(
        self,
        listener: Listener,
        settings: Settings | None = None,
        parser: Parser | None = None,
        on_records: Callable[[list[tuple[Sentence, int]]], None] | None = None,
        sink: SampleSink | None = None,
        on_doubt: Callable[[Change], None] | None = None,
    ) -> None:
        """`on_records` gets the records of each read, with the time of each one's first byte.

        `on_doubt` gets each doubt as it begins and as it ends.
        """
        self.parser = parser or Parser()
        self.tally = Tally()
        self.stamper = Stamper(settings or Settings(), self.tally)
        self.review = Review(listener, self.settings, self.tally, sink, on_doubt)
        self._on_records = on_records
        self._start(orientation_first=False)

    @property
    def orientation_first(self) -> bool:
        """The fix lets an orientation from the same read go before it, at a cost in latency."""
        return self._engine.release.orientation_first

    @orientation_first.setter
    def orientation_first(self, is_first: bool) -> None:
        self._engine.release.orientation_first = is_first

    @property
    def settings(self) -> Settings:
        return self.stamper.settings

    @settings.setter
    def settings(self, settings: Settings) -> None:
        self._engine.configure(settings)
        self.review.configure(settings)

    def decode_satellites_only_if(self, are_wanted: Callable[[], object]) -> None:
        """It is asked at the first GSV of a read, which is after the fix has gone out.

        Now and then they are decoded all the same, to see whether the signals have fallen.
        """

        def skip() -> bool:
            cycle, review = self._engine.cycle, self.review
            # Sentences without a time, as in an outage, are cut into cycles by their order.
            # A GSV that came only now and then would move those cuts.
            is_due = bool(cycle.held) or review.is_lost
            is_due = is_due or (cycle.latest is not None and review.signals.is_due(cycle.latest))
            skips = self._engine.release.skips_satellites = not (is_due or are_wanted())
            return skips

        self.parser.skip_satellites = skip

    @property
    def deadline(self) -> int | None:
        """When `advance` should be called, if no bytes have come by then."""
        deadline = self._engine.deadline
        if self.parser.pending_bytes and self.parser.awaits_frame:
            stall = self._engine.release.heard_ns + _FRAME_STALL_NS
            return stall if deadline is None else min(deadline, stall)
        return deadline

    def advance(self, now_ns: int) -> None:
        heard_ns = self._engine.release.heard_ns
        if not heard_ns <= now_ns < heard_ns + _FRAME_STALL_NS:
            while self.parser.awaits_frame:
                self._add(self.parser.scan_behind_frame())
        self._engine.advance(now_ns)

    def feed(self, data: bytes, now_ns: int) -> None:
        """No data marks a break: the port was opened or lost, and all is learned anew."""
        parser = self.parser
        if not data:
            self._add(parser.scan(b"", final=True))
            self._engine.close()
            self.review.restart()
            self._start(orientation_first=self.orientation_first)
            self._engine.hear(now_ns)
            return
        if is_within_record := parser.pending_bytes:
            self.advance(now_ns)
        self._engine.hear(now_ns)
        self._arrivals.reads.append((parser.bytes_fed, now_ns, not is_within_record))
        records = parser.scan(data)
        self._add(records if self.stamper.clock.offset.is_settled else self._foreseen(records))

    def _start(self, *, orientation_first: bool) -> None:
        review = self.review
        self._engine = Engine(review.listener, self.settings, self.tally, self.stamper, review.sink)
        self._arrivals, self.orientation_first = Arrivals(), orientation_first

    def _add(self, records: Iterable[Sentence]) -> None:
        parser, arrivals, add = self.parser, self._arrivals, self._engine.add
        stamped = []
        for record in records:
            idle_ns = arrivals.reach(parser.began_at) if arrivals.reads else 0
            add(record, arrivals.began_ns, idle_ns)
            if record.__class__ in ALARM_READERS:
                self.review.on_record(record, self._engine.cycle.latest)
            stamped.append((record, arrivals.began_ns))
        if len(arrivals.reads) > 1:
            # The latest read stays, so that the next record is told of the gaps before it.
            place = min(parser.bytes_fed - parser.pending_bytes, arrivals.reads[-1][0]) - 1
            arrivals.pass_up_to(place)
        self._engine.settle()
        if stamped and self._on_records is not None:
            self._on_records(stamped)

    def _foreseen(self, records: Iterable[Sentence]) -> Iterator[Sentence]:
        """Until the clock can tell a backlog, the read's newest time must show it."""
        parser = self.parser
        placed = [(record, parser.began_at) for record in records]
        times = [time for record, _ in placed if (time := self._engine.time_of(record)) is not None]
        if len(set(times)) > 1:
            # The last time may be that of a late sentence.
            ahead = ((seconds_between(times[-1], time), time) for time in times)
            self.stamper.clock.foresee(max(each for each in ahead if each[0] <= LONGEST_LAG)[1])
        for record, parser.began_at in placed:
            yield record


class _ReviewedLog(LogReader):
    """Reads a log whose epochs are judged as those of a live line are."""

    def __init__(
        self,
        listener: Listener,
        settings: Settings,
        tally: Tally | None,
        ending: Ending | None,
        sink: SampleSink | None,
    ) -> None:
        tally = tally or Tally()
        self._review = review = Review(listener, settings, tally, sink)
        super().__init__(review.listener, settings, tally, ending, review.sink)

    def add(self, record: Sentence, place: int) -> None:
        if self._start and record.__class__ in ALARM_READERS and record.__class__ not in OBSERVERS:
            # An alarm must keep its place among the first sentences, which are held back.
            self._start.append((record, place))
        else:
            super().add(record, place)

    def _add(self, record: Sentence, place: int) -> None:
        super()._add(record, place)
        self._review.on_record(record, self.newest)


def solutions(
    chunks: Iterable[bytes],
    settings: Settings | None = None,
    parser: Parser | None = None,
    *,
    tally: Tally | None = None,
    prompt: bool = True,
    ending: Ending | None = None,
    on_sample: Callable[[Sample], None] | None = None,
) -> Iterator[Solution]:
    """One solution for each epoch of a log, in order of time, as the log is read.

    prompt: for a pipe. Each chunk gives all epochs but the newest, until a late sentence has come.
        Otherwise every epoch waits for late sentences, and the chunks' sizes do not matter.
    on_sample: gets each inertial sample as it is read, up to two seconds ahead of the solutions.
    """
    chosen = settings or Settings()
    parser = parser or Parser()
    closed: deque[Solution] = deque()

    def collect(part: int, epoch: Epoch) -> None:
        if part == Part.CLOSED and not (epoch.withheld and epoch.attitude is None):
            solution = Solution.of(epoch, chosen)
            if not solution.is_empty:
                closed.append(solution)

    reader = _ReviewedLog(collect, chosen, tally, ending, on_sample and SampleSink(on_sample))
    for chunk in chunks:
        if not parser.sentences:
            reader.see_start_of_log(chunk)
        for record in parser.scan(chunk):
            reader.add(record, 0)
            while closed:
                yield closed.popleft()
        if prompt:
            reader.rest(between_sentences=not parser.pending_bytes)
        while closed:
            yield closed.popleft()
    is_cut = bool(parser.pending_bytes)
    for record in parser.flush():
        reader.add(record, 0)
        is_cut = False
    reader.close(between_sentences=not is_cut)
    yield from closed


def samples(
    chunks: Iterable[bytes],
    settings: Settings | None = None,
    parser: Parser | None = None,
    *,
    tally: Tally | None = None,
) -> Iterator[Sample]:
    """Each inertial sample of a log, corrected or raw, as the log is read."""
    parser = parser or Parser()
    found: list[Sample] = []
    sink = SampleSink(found.append)
    reader = _ReviewedLog(lambda _part, _epoch: None, settings or Settings(), tally, None, sink)
    for chunk in chunks:
        for record in parser.scan(chunk):
            reader.add(record, 0)
        yield from found
        found.clear()
    for record in parser.flush():
        reader.add(record, 0)
    reader.close()
    yield from found

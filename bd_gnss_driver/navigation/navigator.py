"""From bytes to epochs: for a live stream with arrival times, and for a log with none."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator

from ..protocol import Parser, Sentence
from ._model.epoch import Epoch, Part
from ._model.settings import Settings
from ._model.solution import Solution
from ._model.tally import Tally
from ._model.timescales import NS, seconds_between
from .announcer import Listener
from .inertial.sample import Sample
from .inertial.sampler import SampleSink
from .live_assembler import LiveAssembler
from .log_assembler import Ending, LogAssembler
from .stamping import Stamper
from .window import LONGEST_LAG

# A binary frame comes in one go. One that stalls for this long had a false header.
_FRAME_STALL_NS = 50_000_000
# A serial driver holds about this much, and loses the newest bytes when it is full.
_FULL_BUFFER = 4000
_LONGEST_BACKLOG = 3600.0  # s; a larger step in the receiver's time is a jump, not a backlog


class Navigator:
    """Times are arguments, so the same reads at the same times always give the same epochs."""

    def __init__(
        self,
        listener: Listener,
        settings: Settings | None = None,
        parser: Parser | None = None,
        on_records: Callable[[list[tuple[Sentence, int]]], None] | None = None,
        sink: SampleSink | None = None,
    ) -> None:
        """`on_records` gets the records of each read, with the time of each one's first byte."""
        self.parser = parser or Parser()
        self._listener = listener
        self._on_records = on_records
        settings = settings or Settings()
        self.tally = Tally()
        self.stamper = Stamper(settings)
        self.orientation_first = False
        """The fix lets an orientation from the same read go before it, at a cost in latency."""
        self._assembler = LiveAssembler(listener, settings, self.tally, self.stamper, sink)
        self._sink = sink
        self._pending_since_ns = 0
        self._heard_ns = 0
        self._had_backlog = False
        self._marker: bytes | None = None
        """The address of a sentence that comes once an epoch."""
        self._opener: Sentence | None = None

    @property
    def settings(self) -> Settings:
        return self._assembler.settings

    @settings.setter
    def settings(self, settings: Settings) -> None:
        self._assembler.settings = settings

    def decode_satellites_only_if(self, are_wanted: Callable[[], object]) -> None:
        """It is asked at the first GSV of a read, which is after the fix has gone out."""

        def skip() -> bool:
            self._assembler.skips_satellites = not are_wanted()
            return self._assembler.skips_satellites

        self.parser.skip_satellites = skip

    @property
    def deadline(self) -> int | None:
        """When `advance` should be called, if no bytes have come by then."""
        deadline = self._assembler.deadline
        if self.parser.pending_bytes and self.parser.awaits_frame:
            stall = self._heard_ns + _FRAME_STALL_NS
            return stall if deadline is None else min(deadline, stall)
        return deadline

    def advance(self, now_ns: int) -> None:
        stall = self._heard_ns + _FRAME_STALL_NS
        if self.parser.awaits_frame and not self._heard_ns <= now_ns < stall:
            self._assembler.advance(min(stall, now_ns))
            while self.parser.awaits_frame:
                self._add(self.parser.abandon_frame(), self._heard_ns, self._heard_ns)
        self._assembler.advance(now_ns)

    def feed(self, data: bytes, now_ns: int) -> None:
        """No data marks a break: the port was opened or lost, and all is learned anew."""
        if not data:
            self._add(self.parser.flush(), self._pending_since_ns, self._pending_since_ns)
            self._assembler.close()
            self._assembler = LiveAssembler(
                self._listener, self.settings, self.tally, self.stamper, self._sink
            )
            self._marker = self._opener = None
        elif self.parser.pending_bytes:
            self.advance(now_ns)
        carried_over = self.parser.pending_bytes
        self._assembler.orientation_first = self.orientation_first
        self._assembler.hear(now_ns, in_sentence=carried_over > 0, after_backlog=self._had_backlog)
        self._heard_ns, self._had_backlog = now_ns, False

        records: Iterable[Sentence] = self.parser.scan(data)
        if self._marker is None or data.count(self._marker) > 1:
            self._add_backlog(list(records), data, now_ns)
        elif carried_over:
            self._add(records, self._pending_since_ns, now_ns, data)
        else:
            self._add(records, now_ns, now_ns)
        if self.parser.pending_bytes <= len(data):
            self._pending_since_ns = now_ns

    def _add(
        self, records: Iterable[Sentence], earlier_ns: int, now_ns: int, data: bytes = b""
    ) -> None:
        add = self._assembler.add
        stamped = []
        for record in records:
            if earlier_ns != now_ns and (record.wire or b"") in data:
                earlier_ns = now_ns
            add(record, earlier_ns)
            stamped.append((record, earlier_ns))
        self._finish(stamped)

    def _add_backlog(self, records: list[Sentence], data: bytes, now_ns: int) -> None:
        """One read may hold several epochs. All but the last are older than the read."""
        times = list(map(self._assembler.time_of, records))
        newest = _newest(times)
        if newest is None or all(time in (None, newest) for time in times):
            self._add(records, self._pending_since_ns, now_ns, data)
            return
        newest_ns, self._had_backlog = now_ns, True
        if len(data) >= _FULL_BUFFER and (last := self._assembler.last_timed) is not None:
            # The newest epochs may have been lost, so even the last one here may be old.
            elapsed = seconds_between(last[0], newest)
            if elapsed > 0:
                newest_ns = min(now_ns, last[1] + round(elapsed * NS))
        stamped = []
        time = next(time for time in times if time is not None)
        for record, own_time in zip(records, times, strict=True):
            time = time if own_time is None else own_time
            age = seconds_between(time, newest)
            began_ns = newest_ns - round(age * NS) if 0 < age < _LONGEST_BACKLOG else newest_ns
            began_ns = max(began_ns, 0)
            self._assembler.add(record, began_ns)
            stamped.append((record, began_ns))
        self._finish(stamped)

    def _finish(self, stamped: list[tuple[Sentence, int]]) -> None:
        self._assembler.settle()
        opener = self._assembler.opener
        if opener is not None and opener is not self._opener:
            # Where several kinds of sentence open epochs, no one of them counts the epochs.
            if self._opener is not None and opener.__class__ is not self._opener.__class__:
                self._marker = None
            elif self._marker is None:
                self._marker = opener.signature
            self._opener = opener
        if (sampler := self._assembler.sampler) and sampler.has_own_times:
            self._marker = None
        if stamped and self._on_records is not None:
            self._on_records(stamped)


def make_assembler(
    listener: Listener, settings: Settings, *, live: bool
) -> LiveAssembler | LogAssembler:
    """For a caller that has sentences and not bytes."""
    return (LiveAssembler if live else LogAssembler)(listener, settings)


def _newest(times: list[float | None]) -> float | None:
    """The last time, unless that is a late sentence's."""
    known = [time for time in times if time is not None]
    if not known:
        return None
    ahead = ((seconds_between(known[-1], time), time) for time in known)
    return max(each for each in ahead if each[0] <= LONGEST_LAG)[1]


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

    assembler = LogAssembler(collect, chosen, tally, ending, on_sample and SampleSink(on_sample))
    for chunk in chunks:
        if not parser.sentences:
            assembler.see_start_of_log(chunk)
        for record in parser.scan(chunk):
            assembler.add(record, 0)
            while closed:
                yield closed.popleft()
        if prompt:
            assembler.rest(between_sentences=not parser.pending_bytes)
        while closed:
            yield closed.popleft()
    is_cut = bool(parser.pending_bytes)
    for record in parser.flush():
        assembler.add(record, 0)
        is_cut = False
    assembler.close(between_sentences=not is_cut)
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
    assembler = LogAssembler(lambda _part, _epoch: None, settings or Settings(), tally, sink=sink)
    for chunk in chunks:
        for record in parser.scan(chunk):
            assembler.add(record, 0)
        yield from found
        found.clear()
    for record in parser.flush():
        assembler.add(record, 0)
    assembler.close()
    yield from found

"""Cuts a plain log, which has no arrival times, into the receiver's cycles, and stamps each."""

import datetime
import os
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, islice

from ..navigation import Epoch, Part, Sample, Settings
from ..navigation._assembly.look_ahead import Ending, LogReader
from ..navigation._clock.clock import LONGEST_LAG
from ..navigation._model.epoch import DATE
from ..navigation._model.tally import Tally
from ..navigation._model.timescales import NS, Utc, seconds_between
from ..navigation.inertial.readings import READERS
from ..navigation.inertial.sampler import SampleSink
from ..protocol import Parser, Sentence

LOOKAHEAD = 2000
"""Cycles that wait for a later one to tell their date or their time."""
MAX_CYCLE_BYTES = 1 << 16
"""A stretch with no epoch is cut at about this length."""

_DEFAULT_STEP_NS = NS
_DATES_THAT_SETTLE = 3
# Without a fix a receiver's clock may be made up. It is believed where it joins a trusted time.
_JOINS_NS = 60 * NS
_LAST_STAMP_NS = 2**31 * NS


@dataclass(slots=True)
class Cycle:
    data: bytes
    """Those of all cycles, joined, are the log."""
    records: list[Sentence]
    epoch: Epoch | None
    stamp_ns: int = 0
    guessed_date: bool = False
    samples: list[Sample] = field(default_factory=list)
    """The inertial ones; the `host_ns` of each is its place in `data`."""
    sample_times: dict[int, Utc | float] = field(default_factory=dict)
    """By its place in `data`, the time of each inertial sentence, also of one that is unusable.
    While the unit does not know the time, it is the seconds since the cycle's first."""
    earliest_ns: int = 0
    """Its bytes came no earlier than this, where samples of a later time stand before them."""
    require_checksum: bool = True
    """The parser that gave the records was set so."""

    def stamp_of(self, sample: Sample) -> int:
        return self._stamp_at(sample.utc or self.sample_times.get(sample.host_ns, 0.0))

    def _stamp_at(self, time: Utc | float) -> int:
        if isinstance(time, Utc):
            time = seconds_between(Utc.from_ns(self.stamp_ns).time_of_day, time.time_of_day)
        return self.stamp_ns + round(time * 1e6) * 1000

    def pieces(self) -> Iterator[tuple[bytes, int]]:
        """The bytes as they came, each piece with its time: samples come between the epochs.

        A later sample in the epoch's own piece would make the epoch pass for an older backlog.
        """
        start, stamp_ns = 0, max(self.stamp_ns, self.earliest_ns)
        for place, time in self.sample_times.items():
            later_ns = self._stamp_at(time)
            if stamp_ns < later_ns <= stamp_ns + _JOINS_NS:
                if place > start:
                    yield self.data[start:place], stamp_ns
                start, stamp_ns = place, later_ns
        if start < len(self.data):
            yield self.data[start:], stamp_ns


def default_date(path: str) -> datetime.date:
    """The UTC day on which the file was last written; for a stream, today."""
    utc = datetime.timezone.utc
    if os.path.isfile(path):
        return datetime.datetime.fromtimestamp(os.path.getmtime(path), utc).date()
    return datetime.datetime.now(utc).date()


def cycles(
    chunks: Iterable[bytes],
    settings: Settings,
    parser: Parser,
    date: datetime.date,
    *,
    tally: Tally | None = None,
    ending: Ending | None = None,
) -> Iterator[Cycle]:
    """The epochs are those of `solutions`. `date` is the first one's, if the log tells none."""
    cutter = _Cutter(settings, parser, tally, ending)
    return _after_samples(_interpolated(_dated(cutter.cut(chunks), date), date))


def _after_samples(source: Iterator[Cycle]) -> Iterator[Cycle]:
    """A guessed stamp must leave room for the samples before it, whose spacing is known."""
    free_ns = came_ns = 0
    for cycle in source:
        if _time_of(cycle) is None and not _sample_time(cycle):
            cycle.stamp_ns = max(cycle.stamp_ns, free_ns)
        if 0 <= came_ns - cycle.stamp_ns <= LONGEST_LAG * NS:
            cycle.earliest_ns = came_ns + 1
        if cycle.sample_times or cycle.earliest_ns:
            came_ns = max((stamp_ns for _, stamp_ns in cycle.pieces()), default=came_ns)
        last = cycle.samples[-1] if cycle.samples else None
        free_ns = 0
        if last is not None and last.utc is None:
            free_ns = cycle.stamp_of(last) + round((last.period or 0.0) * NS)
        yield cycle


class _Cutter:
    """Gives the assembler byte positions for times, so that each epoch knows where it began."""

    def __init__(
        self, settings: Settings, parser: Parser, tally: Tally | None, ending: Ending | None
    ) -> None:
        self._parser, self._settings = parser, settings
        self._samples: deque[Sample] = deque()
        sink = SampleSink(self._samples.append)
        self._reader = LogReader(self._on_part, settings, tally, ending, sink)
        self._buffer = bytearray()
        self._origin, self._buffer_at = parser.bytes_fed, 0
        self._records: deque[tuple[int, Sentence]] = deque()
        self._starts: deque[tuple[int, Epoch | None]] = deque()
        self._last_start = 0

    def cut(self, chunks: Iterable[bytes]) -> Iterator[Cycle]:
        parser = self._parser
        for chunk in chunks:
            if not parser.sentences:
                self._reader.see_start_of_log(chunk)
            self._buffer += chunk
            self._add(parser.scan(chunk))
            decoded = self._buffer_at + len(self._buffer) - parser.pending_bytes
            newest = self._reader.newest
            if decoded - (newest.host_ns if newest else self._last_start) > 2 * MAX_CYCLE_BYTES:
                self._reader.close(between_sentences=False)
                while decoded - self._last_start > 2 * MAX_CYCLE_BYTES:
                    self._start(self._last_start + MAX_CYCLE_BYTES, None)
            while len(self._starts) > 1:
                yield self._next_cycle()
        pending, sentences = parser.pending_bytes, parser.sentences
        self._add(parser.scan(b"", final=True))
        self._reader.close(between_sentences=parser.sentences > sentences or not pending)
        if self._buffer and not self._starts:
            self._start(0, None)
        while self._starts:
            yield self._next_cycle()

    def _add(self, records: Iterable[Sentence]) -> None:
        for record in records:
            position = max(self._parser.began_at - self._origin, 0)
            self._records.append((position, record))
            self._reader.add(record, position)

    def _on_part(self, part: int, epoch: Epoch) -> None:
        if part == Part.CLOSED:
            self._start(epoch.host_ns, epoch)

    def _start(self, position: int, epoch: Epoch | None) -> None:
        self._last_start = max(position, self._last_start)
        self._starts.append((self._last_start, epoch))

    def _sample_times(self, placed: list[tuple[int, Sentence]]) -> dict[int, Utc | float]:
        times: dict[int, Utc | float] = {}
        first: float | None = None
        for place, record in placed:
            if (reader := READERS.get(record.__class__)) is None or reader.has_pose:
                continue
            if utc := reader.utc(record, self._settings):
                times[place] = utc
            elif (seconds := reader.seconds(record)) is not None:
                first = seconds if first is None else first
                if 0 <= (seconds - first) * NS <= _JOINS_NS:
                    times[place] = seconds - first
        return times

    def _next_cycle(self) -> Cycle:
        _, epoch = self._starts.popleft()
        length = self._starts[0][0] - self._buffer_at if self._starts else len(self._buffer)
        data = bytes(self._buffer[:length])
        del self._buffer[:length]
        self._buffer_at += length
        placed = []
        while self._records and (self._records[0][0] < self._buffer_at or not self._starts):
            position, record = self._records.popleft()
            placed.append((max(position - self._buffer_at + length, 0), record))
        records, sample_times = [record for _, record in placed], self._sample_times(placed)
        samples = []
        while self._samples and (self._samples[0].host_ns < self._buffer_at or not self._starts):
            samples.append(sample := self._samples.popleft())
            sample.host_ns = max(sample.host_ns - self._buffer_at + length, 0)
        cycle = Cycle(data, records, epoch, samples=samples, sample_times=sample_times)
        cycle.require_checksum = self._parser.require_checksum
        return cycle


def _sample_time(cycle: Cycle) -> Utc | None:
    """Samples tell the time where no epoch does."""
    if cycle.epoch is not None and cycle.epoch.time is not None:
        return None
    return next((sample.utc for sample in cycle.samples if sample.utc), None)


def _receivers_date(cycle: Cycle) -> Utc | None:
    epoch, utc = cycle.epoch, _sample_time(cycle)
    if utc is None and epoch is not None and epoch.receiver_ns is not None:
        utc = epoch.utc
    return utc if utc and 0 < utc.ns < _LAST_STAMP_NS else None


def _time_of(cycle: Cycle) -> float | None:
    if utc := _sample_time(cycle):
        return utc.time_of_day
    return None if cycle.epoch is None else cycle.epoch.time


def _is_trusted(cycle: Cycle) -> bool:
    epoch = cycle.epoch
    return (epoch is not None and epoch.receiver_ns is not None) or bool(_sample_time(cycle))


def _dated(source: Iterator[Cycle], date: datetime.date) -> Iterator[Cycle]:
    """Stamps the cycles whose time of day can be believed."""
    head: list[Cycle] = []
    dates: dict[int, Utc] = {}
    for cycle in islice(source, LOOKAHEAD):
        head.append(cycle)
        states_date = cycle.epoch is None or cycle.epoch.values[DATE] or _sample_time(cycle)
        if states_date and (utc := _receivers_date(cycle)):
            dates[len(head) - 1] = utc
            if len(dates) == _DATES_THAT_SETTLE:
                break
    near = None
    if dates:
        # A date is believed when it comes again, so a wrong first one is put right by the third.
        anchor = max(dates)
        near = dates[anchor]
    guessed = near is None
    if near is None:
        timed = chain(filter(_is_trusted, head), (c for c in head if _time_of(c) is not None))
        first = next(timed, None)
        near = Utc.on(date, (first and _time_of(first)) or 0.0)
        anchor = next((n for n, cycle in enumerate(head) if cycle is first), 0)
    earlier = near
    for cycle in reversed(head[:anchor]):
        earlier = _stamp(cycle, earlier, -1)
    head.reverse()
    for number, cycle in enumerate(chain(_drained(head), source)):
        if number >= anchor:
            near = _stamp(cycle, near, 0 if number == anchor else 1)
            guessed = guessed and _receivers_date(cycle) is None
        cycle.guessed_date = guessed
        yield cycle


def _drained(stack: list[Cycle]) -> Iterator[Cycle]:
    while stack:
        yield stack.pop()


def _stamp(cycle: Cycle, near: Utc, direction: int) -> Utc:
    """Goes on from a neighbour's time, forwards or backwards, and gives the next `near`."""
    if (time := _time_of(cycle)) is None:
        return near
    utc = near.nearest(time)
    if direction >= 0 or not 0 <= near.ns - utc.ns <= _JOINS_NS:
        utc = _receivers_date(cycle) or utc
    joins = not direction or 0 < (utc.ns - near.ns) * direction <= _JOINS_NS
    if not (joins or _is_trusted(cycle)) or not 0 < utc.ns < _LAST_STAMP_NS:
        return near
    cycle.stamp_ns = utc.ns
    return utc


def _interpolated(source: Iterator[Cycle], date: datetime.date) -> Iterator[Cycle]:
    """Spreads the other cycles evenly between their stamped neighbours."""
    held: list[Cycle] = []
    known: int | None = None
    """Where in `held` the last stamped cycle is; -1 if it has just left."""
    last_ns, step_ns = Utc.on(date, 0.0).ns - _DEFAULT_STEP_NS, _DEFAULT_STEP_NS

    def release() -> list[Cycle]:
        nonlocal held, known, last_ns
        for number, cycle in enumerate(held):
            steps = number - (-1 if known is None else known)
            cycle.stamp_ns = cycle.stamp_ns or min(
                max(last_ns + steps * step_ns, 1), _LAST_STAMP_NS - 1
            )
        released, held, known, last_ns = held, [], -1, held[-1].stamp_ns
        return released

    for cycle in source:
        held.append(cycle)
        if cycle.stamp_ns and known is None:
            # The step to count backwards by is not known before the second stamp.
            known, last_ns = len(held) - 1, cycle.stamp_ns
        elif cycle.stamp_ns and known is not None:
            if cycle.stamp_ns > last_ns:
                even_ns = (cycle.stamp_ns - last_ns) // (len(held) - 1 - known)
                step_ns = even_ns if even_ns <= _JOINS_NS else step_ns
            yield from release()
        elif len(held) >= LOOKAHEAD:
            yield from release()
    if held:
        yield from release()

"""From bytes to epochs: for a live stream with arrival times, and for a log with none."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator

from ..protocol import Parser, Sentence
from .announcer import Listener
from .assembler import RECENT_EPOCHS, Assembler
from .epoch import Epoch, Part
from .observers import OBSERVERS
from .settings import Settings
from .solution import Solution
from .timescales import NS, seconds_between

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
    ) -> None:
        """`on_records` gets the records of each read, with the time of each one's first byte."""
        self.parser = parser or Parser()
        self._listener = listener
        self._on_records = on_records
        self._assembler = Assembler(listener, settings or Settings(), live=True)
        self._pending_since_ns = 0
        self._heard_ns = 0
        self._marker: bytes | None = None
        """The address of a sentence that comes once an epoch."""

    @property
    def settings(self) -> Settings:
        return self._assembler.settings

    @settings.setter
    def settings(self, settings: Settings) -> None:
        self._assembler.settings = settings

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
            self._assembler = Assembler(self._listener, self.settings, live=True)
            self._marker = None
        elif self.parser.pending_bytes:
            self.advance(now_ns)
        carried_over = self.parser.pending_bytes
        self._assembler.hear(now_ns)
        self._heard_ns = now_ns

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
        times = [self._time_of(record) for record in records]
        newest = next((time for time in reversed(times) if time is not None), None)
        if newest is None or all(time in (None, newest) for time in times):
            self._add(records, self._pending_since_ns, now_ns, data)
            return
        newest_ns = now_ns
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

    def _time_of(self, record: Sentence) -> float | None:
        observer = OBSERVERS.get(record.__class__)
        if observer is None or observer.time_of is None or observer.time_is_loose:
            return None
        return observer.time_of(record, self.settings)

    def _finish(self, stamped: list[tuple[Sentence, int]]) -> None:
        self._assembler.settle()
        opener = self._assembler.opener
        if opener is not None and opener.wire:
            self._marker = opener.wire[: opener.wire.find(b",")]
        if stamped and self._on_records is not None:
            self._on_records(stamped)


def solutions(
    chunks: Iterable[bytes], settings: Settings | None = None, parser: Parser | None = None
) -> Iterator[Solution]:
    """One solution for each epoch of a log, as the log is read."""
    chosen = settings or Settings()
    parser = parser or Parser()
    closed: deque[Epoch] = deque()

    def collect(part: int, epoch: Epoch) -> None:
        if part == Part.CLOSED:
            closed.append(epoch)

    def release(keep: int) -> Iterator[Solution]:
        while len(closed) > keep:
            if not (solution := Solution.of(closed.popleft(), chosen)).is_empty:
                yield solution

    assembler = Assembler(collect, chosen, live=False)
    for chunk in chunks:
        if not parser.sentences:
            assembler.see_start_of_log(chunk)
        for record in parser.scan(chunk):
            assembler.add(record, 0)
            if len(closed) > RECENT_EPOCHS:
                yield from release(RECENT_EPOCHS)
        # A live pipe should not lag, unless its receiver is known to add to closed epochs.
        yield from release(RECENT_EPOCHS if assembler.hears_late_sentences else 0)
    for record in parser.flush():
        assembler.add(record, 0)
    assembler.close()
    yield from release(0)

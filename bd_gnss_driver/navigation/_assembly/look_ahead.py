"""Reads a log into the engine, after a look at which sentences begin the receiver's cycle.

A log has no pauses, so a sentence with no time that stands between two cycles may end the one or
lead the other. The two readings differ by a whole epoch. A log is taken to begin and end between
cycles, and where its two ends disagree, `Tally.assumption` says which reading was chosen.
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise

from ...protocol import Parser, Sentence
from ...protocol.sentences.clock import ZDA
from ...protocol.sentences.motion import VTG
from ...protocol.sentences.position import RMC
from .._model.epoch import QUALITY, Epoch, Part
from .._model.settings import Settings
from .._model.tally import Tally
from .._model.timescales import seconds_between
from ..inertial.readings import READERS
from ..inertial.sampler import SampleSink
from ..observers import OBSERVERS, time_of
from .engine import Engine
from .kind import observed_alone
from .parts import Listener
from .window import OpenEpoch

Ending = Callable[[], bytes]
"""It gives a log's last bytes, and is asked only where the first ones leave the order open."""

LOOKAHEAD = 1000
"""So many sentences are read before the first epoch of a log that begins without a time."""
_SENTENCE_TAIL = re.compile(rb"[^$#!]*\*[0-9A-F]{2}\s").match
_CYCLES_THAT_SHOW_THE_ORDER = 3
_SAME_MOMENT = 0.025  # s


class LogReader:
    """A log has no arrivals, so `place` is whatever the caller wants as an epoch's `host_ns`."""

    def __init__(
        self,
        listener: Listener,
        settings: Settings,
        tally: Tally | None = None,
        ending: Ending | None = None,
        sink: SampleSink | None = None,
    ) -> None:
        self.tally = tally or Tally()
        self.engine = Engine(listener, settings, self.tally, None, sink)
        self._start: list[tuple[Sentence, int]] | None = []
        """The first sentences wait here until it is known which of them lead their cycle."""
        self._ending = ending
        self._begins_cut = self._is_proven = False
        self._first: OpenEpoch | None = None

    @property
    def newest(self) -> Epoch | None:
        return self.engine.cycle.latest

    def see_start_of_log(self, data: bytes) -> None:
        """A log that begins in the middle of a sentence does not begin with a cycle."""
        self._begins_cut = bool(_SENTENCE_TAIL(data))

    def add(self, record: Sentence, place: int) -> None:
        start, cls = self._start, record.__class__
        if start is None or not (cls in OBSERVERS or (start and cls in READERS)):
            self._add(record, place)
            return
        start.append((record, place))
        if len(start) >= LOOKAHEAD or can_have_time(start[0][0]):
            self._begin(is_whole=False)

    def rest(self, *, between_sentences: bool) -> None:
        """A pipe has no more for now. It should not lag, unless sentences are known to be late."""
        if start := self._start:
            first = key_of(start[0][0])
            if sum(key_of(record) == first for record, _ in start) < _CYCLES_THAT_SHOW_THE_ORDER:
                return
            self._begin(is_whole=between_sentences)
        if not self.tally.late and not self.tally.dropped:
            self.engine.release_all_but_newest()

    def close(self, *, between_sentences: bool = True) -> None:
        if self._start:
            self._begin(is_whole=between_sentences)
        if not self.engine.settings.cycle_start and not self._is_proven:
            self._note_assumption(is_whole=between_sentences and not self._begins_cut)
        self.engine.close()

    def _add(self, record: Sentence, place: int) -> None:
        self.engine.add(record, place)
        if self._first is None:
            self._first = self.engine.cycle.latest

    def _begin(self, *, is_whole: bool) -> None:
        engine, start, self._start = self.engine, self._start or [], None
        records = [record for record, _ in start if record.__class__ in OBSERVERS]
        count = next((n for n, record in enumerate(records) if can_have_time(record)), 0)
        engine.near_time = next((t for t in map(engine.time_of, records) if t is not None), None)
        if count:
            first = self._first_leader(records, count, is_whole)
            head = [kind for each in records[:count] if (kind := engine.kind_of(each))]
            leading = sum({kind.bit for kind in head[first:]})
            engine.schedule.leaders.assume(leading)
            # The measurements before the first leader are of an epoch that is not in the log.
            pairs = zip(records[:first], head, strict=False)
            stale = {id(record) for record, kind in pairs if kind.is_measurement}
            self._begins_cut |= bool(stale)
            start = [each for each in start if id(each[0]) not in stale]
        for record, place in start:
            self._add(record, place)

    def _first_leader(self, records: list[Sentence], count: int, is_whole: bool) -> int:
        """Of the `count` sentences before the first time, gives the first that leads it."""
        settings = self.engine.settings
        if settings.cycle_start:
            types = [record.type for record in records]
            if settings.cycle_start in types[:count]:
                return types.index(settings.cycle_start)
            # The log may have begun among the leaders, after the first of them.
            is_untimed = any(
                record.type == settings.cycle_start and not can_have_time(record)
                for record in records
            )
            return 0 if is_untimed else count
        if self._begins_cut and len(set(map(key_of, records))) == len(records):
            return count
        last = records[-1] if is_whole else None
        if last is None and self._ending is not None:
            last = last_sentence(self._ending())
        self._is_proven = any(isinstance(each, VTG) for each in records[:count]) and (
            _vtg_leads(records) is not None
        )
        return first_cycle(records, settings, last).start

    def _note_assumption(self, *, is_whole: bool) -> None:
        """The order is sure only if it makes whole cycles of both ends of the log."""
        schedule, cycle = self.engine.schedule, self.engine.cycle
        usual = [
            kind
            for kind in schedule.kinds.values()
            if kind.is_measurement
            and kind.per_cycle == 1
            and 0 < kind.period < 1.5 * schedule.period
        ]
        ends = (self._first, cycle.latest)
        is_whole &= not any(each.kind in usual for each in cycle.held)
        if is_whole and all(epoch and kind in epoch.lines for epoch in ends for kind in usual):
            return
        timed = [kind for kind in usual if kind.is_position]
        for kind in usual:
            leads = bool(kind.bit & schedule.leaders.bits)
            trails = all(each.bit & (kind.follows or 0) for each in timed)
            if timed and not kind.has_time and kind.parts & Part.ATTITUDE and (leads or trails):
                first = min(timed, key=lambda each: each.follows or 0)
                self.tally.assumption = (
                    f"The log does not show whether {kind.name} begins or ends the receiver's "
                    f"cycle, and it was taken to {'begin' if leads else 'end'} it. If each heading "
                    f"is one epoch off, set cycle_start to {first.name if leads else kind.name}"
                )


def key_of(record: Sentence) -> tuple[str, str | None]:
    return record.type, record.talker


def can_have_time(record: Sentence) -> bool:
    observer = OBSERVERS[record.__class__]
    return observer.time_of is not None and not observer.time_is_loose


def last_sentence(ending: bytes) -> Sentence | None:
    """Gives the last sentence of a log that feeds an epoch, or None if the log is cut off."""
    parser = Parser()
    records = parser.feed(ending)
    is_cut = bool(parser.pending_bytes)
    records += (unended := parser.flush())
    known = (each for each in reversed(records) if each.__class__ in OBSERVERS)
    return None if is_cut and not unended else next(known, None)


def first_cycle(start: Sequence[Sentence], settings: Settings, last: Sentence | None) -> range:
    """Gives the sentences before the first time that lead it. Earlier ones end another cycle.

    `last` is a sentence after which the stream ends or rests. Without it, none leads, as on most
    receivers, unless a VTG or a ZDA proves otherwise.
    """
    count = next((n for n, record in enumerate(start) if can_have_time(record)), 0)
    first = count if last is None else _first_by_the_end(start, count, last)
    time = time_of(start[count], settings)
    for index, record in enumerate(start[:count]):
        leads = None
        if isinstance(record, VTG):
            leads = _vtg_leads(start)
        elif isinstance(record, ZDA) and record.time is not None and time is not None:
            leads = abs(seconds_between(record.time, time)) < _SAME_MOMENT or None
        if leads is not None:
            first = min(first, index) if leads else max(first, index + 1)
    within = _within_cycles(start, settings)
    mid_cycle = (index for index, record in enumerate(start[:count]) if key_of(record) in within)
    return range(max(first, 1 + max(mid_cycle, default=-1)), count)


def _within_cycles(records: Sequence[Sentence], settings: Settings) -> set[tuple[str, str | None]]:
    """Gives the kinds that mostly stand between two sentences of one time, and so lead no cycle."""
    balance: Counter[tuple[str, str | None]] = Counter()
    untimed: list[tuple[str, str | None]] = []
    last = None
    for record in records:
        if (time := time_of(record, settings)) is None:
            untimed.append(key_of(record))
            continue
        # Any other sentence of the last time may be a late one, behind the next cycle's leaders.
        if (
            time != last
            or observed_alone(record, OBSERVERS[type(record)], settings).scores[QUALITY]
        ):
            (balance.update if time == last else balance.subtract)(untimed if last else ())
            untimed, last = [], time
    return set(+balance)


def _first_by_the_end(start: Sequence[Sentence], count: int, last: Sentence) -> int:
    """A cycle begins with the sentence that would have come after the last one."""
    keys, key = list(map(key_of, start)), key_of(last)
    followers = {}
    for (before, after), _ in reversed(Counter(pairwise(keys)).most_common()):
        if before != after:
            followers[before] = after
    if key not in followers:
        return 0 if key == keys[-1] else count
    timed, head = {key_of(each) for each in start if can_have_time(each)}, keys[:count]
    # The log may have begun among the leaders, after the first of them.
    while key in followers and (key := followers.pop(key)) not in timed:
        if key in head:
            return head.index(key)
    return count


def _vtg_leads(records: Sequence[Sentence]) -> bool | None:
    """VTG repeats the speed and course of its own epoch's RMC."""
    motions = [each for each in records if isinstance(each, VTG | RMC)]
    to_earlier = to_later = 0.0
    for earlier, vtg, later in zip(motions, motions[1:], motions[2:], strict=False):
        if isinstance(vtg, VTG) and isinstance(earlier, RMC) and isinstance(later, RMC):
            to_earlier += _difference(vtg, earlier)
            to_later += _difference(vtg, later)
    if 2 * min(to_earlier, to_later) >= max(to_earlier, to_later):
        return None
    return to_later < to_earlier


def _difference(vtg: VTG, rmc: RMC) -> float:
    turn = ((vtg.course or 0.0) - (rmc.course or 0.0) + 180) % 360 - 180
    return abs(turn) + abs((vtg.speed_knots or 0.0) - (rmc.speed_knots or 0.0))

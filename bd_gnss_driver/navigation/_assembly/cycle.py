"""Places the sentences that have no time, by their place in the receiver's cycle.

Such a sentence joins the cycle in progress if that has room for it and has not passed its place.
Otherwise it is held until the next time shows what it was:

- It led that time's cycle, and joins the new epoch.
- It was the late end of the last cycle, and joins that.
- It was a repeat, and is dropped.
- Its cycle's time was lost, or its kind is faster than the cycles. It gets an epoch of its own.
"""

from typing import NamedTuple, Protocol

from ...protocol import Sentence
from ...protocol._families import load
from ...protocol.sentences.sky import GSA
from .._clock.clock import LATE_NS, Clock
from .._model.settings import Settings
from .._model.tally import Tally
from .._model.timescales import NS
from ..observers import OBSERVERS
from .kind import Kind, is_same
from .schedule import FULL_TRUST, Schedule
from .window import OpenEpoch

MOST_LISTS = 32
"""An epoch has room for so many GSA, and for so many groups of GSV."""
BATCH_NS = 20_000_000
"""A USB adapter hands its bytes on every 16 ms, so a shorter gap may not be the receiver's."""
_MOST_HELD = 256
# These are shares of the cycle's period. A gap of the first is a pause, and a sentence that comes
# within the second cannot belong to the next cycle.
_PAUSE_SHARE, _CYCLE_SHARE = 0.25, 0.8
_FIRST_PAUSE_NS = 5_000_000
_LONGEST_HOLD_NS = 250_000_000
# A gap weighs this much in `Schedule.trust`.
_WEIGHT_OF_PAUSE, _WEIGHT_OF_BATCH = 3, 1


class Epochs(Protocol):
    """What placing a sentence needs of the engine."""

    settings: Settings

    def open_untimed(self, began_ns: int, *, is_cycle: bool) -> OpenEpoch: ...

    def observe(self, record: Sentence, kind: Kind, epoch: OpenEpoch) -> None: ...


class Held(NamedTuple):
    record: Sentence
    kind: Kind
    began_ns: int
    idle_ns: int
    """The line had been idle for this long before it."""


class Cycle:
    def __init__(
        self, epochs: Epochs, schedule: Schedule, clock: Clock, tally: Tally, *, live: bool
    ) -> None:
        self.epoch: OpenEpoch | None = None
        """Sentences with no time join this epoch. It is `latest`, unless a cycle came late."""
        self.latest: OpenEpoch | None = None
        self.held: list[Held] = []
        self._epochs, self._schedule, self._clock = epochs, schedule, clock
        self._tally, self._live = tally, live
        self._has_timed_kinds = self._is_over = False
        self._silence_ns = 0
        """This is the line's latest gap that was no batch."""
        # The kinds with no time since the last timed sentence, on either side of the longest gap.
        self._before_gap = self._after_gap = self._gap_ns = 0
        # For each kind, how many had no room in this cycle and in the one before.
        self._extra: dict[Kind, int] = {}
        self._last_extra: dict[Kind, int] = {}

    @property
    def patience_ns(self) -> int:
        """On a live line, held sentences wait for their time until the line is quiet this long."""
        return min(self._pause_ns(), _LONGEST_HOLD_NS)

    @property
    def holds_leaders(self) -> bool:
        return any(each.kind.bit & self._schedule.leaders for each in self.held)

    def is_pause(self, idle_ns: int) -> bool:
        return idle_ns > self._pause_ns()

    def add(self, record: Sentence, kind: Kind, began_ns: int, idle_ns: int) -> None:
        start = self._epochs.settings.cycle_start
        # What the user says of the cycle's start overrules the pauses.
        if (gap_ns := (kind.name == start) * NS if start else idle_ns) > self._gap_ns:
            self._before_gap |= self._after_gap
            self._after_gap, self._gap_ns = 0, gap_ns
            if start:
                self._schedule.learn_leaders(kind.bit, 0, FULL_TRUST)
        self._after_gap |= kind.bit
        if idle_ns > _FIRST_PAUSE_NS:
            self._silence_ns = idle_ns
        epoch = self.epoch
        if kind.per_cycle > 1:
            self._add_fast(Held(record, kind, began_ns, idle_ns))
        elif (
            epoch is not None
            and not kind.bit & self._schedule.leaders
            and (not self.held or all(map(self._is_repeat, self.held)))
            and _has_room(epoch, record, kind)
            and self.fits(epoch, kind, began_ns, idle_ns)
        ):
            self._epochs.observe(record, kind, epoch)
        else:
            self._hold(Held(record, kind, began_ns, idle_ns))

    def fits(self, epoch: OpenEpoch, kind: Kind, began_ns: int, idle_ns: int) -> bool:
        """Tells whether that cycle has yet to pass the kind's place, in order and in time."""
        follows = kind.follows if kind.is_measurement else None
        if follows is not None and (self._is_over or epoch.timed_kinds & ~follows):
            return False
        return self.is_in_time(epoch, began_ns, idle_ns)

    def first_byte(self, began_ns: int, idle_ns: int) -> int:
        """Gives the arrival of a new cycle whose first time began then."""
        for each in reversed(self.held):
            if not each.kind.bit & self._schedule.leaders or self.is_pause(idle_ns):
                break
            began_ns, idle_ns = each.began_ns, each.idle_ns
        return began_ns

    def go_on(self, epoch: OpenEpoch, kind: Kind) -> None:
        """A timed sentence has come for the latest cycle or an earlier one."""
        latest = self.latest
        # Any other sentence may be a late one that stands among the next cycle's leaders.
        if not kind.is_position or latest is None:
            return
        if epoch is latest:
            self._before_gap = self._after_gap = self._gap_ns = 0
            self.epoch = epoch
            if self.held:
                self._resume(epoch)
            return
        # What follows a late position is its own, unless the latest cycle is of NMEA too.
        positions = (line for each, line in latest.lines.items() if each.is_position)
        if kind in latest.lines or not any(line.talker for line in positions):
            self.epoch = epoch

    def drop_repeats(self, epoch: OpenEpoch) -> None:
        """That epoch's cycle comes a second time, and so may its leaders."""
        news = [each for each in self.held if not is_same(epoch.lines.get(each.kind), each.record)]
        self._tally.repeated += len(self.held) - len(news)
        self.held = news

    def end(self, kind: Kind, step: float, idle_ns: int) -> list[Held]:
        """A sentence begins a new cycle, `step` seconds on. Gives the held ones that lead it."""
        schedule = self._schedule
        period = schedule.period or step
        cycles = max(round(step / period), 1) if step > 0 else 1
        if self._after_gap and cycles == 1 and not kind.follows:
            self._learn_leaders(kind, round(period * NS * _PAUSE_SHARE) or _FIRST_PAUSE_NS, idle_ns)
        if idle_ns > _FIRST_PAUSE_NS:
            self._silence_ns = idle_ns
        leaders: list[Held] = []
        if held := self.held:
            cut = self._first_leader(kind, idle_ns, cycles)
            leaders, self.held = held[cut:], held[:cut]
            self.release(is_next_cycle=cycles == 1)
        if self._extra or self._last_extra:
            self._learn_fast_kinds(cycles)
        return leaders

    def begin(self, epoch: OpenEpoch, leaders: list[Held]) -> None:
        if self.epoch is not None:
            self._schedule.learn_places(self.epoch)
        self.epoch = self.latest = epoch
        self._has_timed_kinds, self._is_over = True, False
        self._before_gap = self._after_gap = self._gap_ns = 0
        for each in leaders:
            self._epochs.observe(each.record, each.kind, epoch)

    def release(self, *, is_next_cycle: bool = False) -> None:
        """The held sentences lead no time. `is_next_cycle` says that no cycle has been lost."""
        held, self.held = self.held, []
        own = None
        for each in held:
            record, kind, _, _ = each
            if (epoch := self._late_home(each, is_next_cycle, has_own=own is not None)) is None:
                if self._is_repeat(each):
                    self._tally.repeated += 1
                    continue
                if own is None or not _has_room(own, record, kind):
                    own = self._open_own(each)
                epoch = own
            if epoch is not None:
                self._epochs.observe(record, kind, epoch)

    def _pause_ns(self) -> int:
        return round(self._schedule.period * NS * _PAUSE_SHARE) or _FIRST_PAUSE_NS

    def is_in_time(self, epoch: OpenEpoch, began_ns: int, idle_ns: int) -> bool:
        """Tells whether a sentence came before the next cycle can have begun."""
        if not self._live:
            return True
        period_ns, is_pause = self._schedule.period * NS, self.is_pause(idle_ns)
        if not period_ns:
            return not is_pause
        return began_ns - epoch.began_ns < _CYCLE_SHARE * period_ns + BATCH_NS * (not is_pause)

    def _hold(self, new: Held) -> None:
        kind = new.kind
        twin = next((each for each in self.held if each.kind is kind), None)
        if twin is not None and kind.is_measurement:
            is_leader = kind.bit & self._schedule.leaders
            if is_leader and is_same(twin.record, new.record) and not self.is_pause(new.idle_ns):
                self._tally.repeated += 1
                return
            # Counting it first tells `_is_repeat` that the held one is not the only extra.
            self._extra.setdefault(kind, 0)
            self.release()
        self.held.append(new)
        # Without timed kinds there is no time to wait for, once that has shown twice.
        has_no_times = not self._has_timed_kinds and self.epoch is not None
        if len(self.held) >= _MOST_HELD or (has_no_times and self.epoch is self.latest):
            self.release()

    def _add_fast(self, new: Held) -> None:
        """One of a fast kind joins the cycle that it is nearest to in time, if that is near."""
        record, kind, began_ns, idle_ns = new
        epoch, period_ns = self.latest, self._schedule.period * NS
        assert epoch is not None
        near_ns = period_ns / kind.per_cycle / 2
        age_ns = began_ns - epoch.began_ns if self._live else 0
        if any(each.kind is kind for each in self.held):
            self.release()
        if self._live and abs(age_ns - period_ns) < min(near_ns, BATCH_NS):
            self.held.append(new)
        elif kind not in epoch.lines and (age_ns <= near_ns or idle_ns < _FIRST_PAUSE_NS):
            self._epochs.observe(record, kind, epoch)
        elif (own := self._open_own(new)) is not None:
            self._epochs.observe(record, kind, own)

    def _resume(self, epoch: OpenEpoch) -> None:
        """The cycle goes on, so what was held stood in the middle of it, unless it is a leader."""
        schedule, held, self.held = self._schedule, self.held, []
        # The next cycle's leaders may have overtaken a late position, but only after a pause.
        may_lead = not self._live or any(self.is_pause(each.idle_ns) for each in held)
        for each in held:
            has_room = _has_room(epoch, each.record, each.kind)
            if each.kind.bit & schedule.leaders and (may_lead or not has_room):
                self.held.append(each)
            elif has_room:
                schedule.leaders &= ~each.kind.bit
                self._epochs.observe(each.record, each.kind, epoch)
            else:
                self._tally.repeated += 1

    def _learn_leaders(self, timed: Kind, pause_ns: int, idle_ns: int) -> None:
        """A leader stands close before its time, with a pause before it."""
        before, after, gap_ns = self._before_gap, self._after_gap, self._gap_ns
        learn = self._schedule.learn_leaders
        if start := self._epochs.settings.cycle_start:
            if timed.name == start:
                learn(0, before | after, FULL_TRUST)
            elif gap_ns:
                learn(after, before, FULL_TRUST)
        elif idle_ns > pause_ns:
            learn(0, before | after, _weight_of(idle_ns))
        elif gap_ns > pause_ns:
            learn(after, before, _weight_of(gap_ns))
        elif self._live and self.latest is None:
            # The start of the stream only suggests a pause, so it adds no trust.
            learn(before | after, 0, 0)

    def _first_leader(self, timed: Kind, idle_ns: int, cycles: int) -> int:
        held, taken = self.held, 0
        cut = len(held)
        if cycles > 1 and self._live and self.is_pause(idle_ns):
            return cut
        for index in reversed(range(len(held))):
            kind = held[index].kind
            if kind.per_cycle > 1:
                leads = idle_ns < min(held[index].idle_ns, BATCH_NS)
            else:
                # It also comes before this time if the cycle's first time was lost.
                comes_before = bool(kind.follows) and not timed.bit & (kind.follows or 0)
                comes_before &= bool((timed.follows or 0) & (kind.follows or 0))
                leads = comes_before or bool(kind.bit & self._schedule.leaders)
            if kind.is_measurement and (not leads or kind.bit & taken):
                break
            taken |= kind.bit
            # The sky and the date from before the very first time still hold.
            if leads or self.latest is None:
                cut = index
        return cut

    def _late_home(self, held: Held, is_next_cycle: bool, *, has_own: bool) -> OpenEpoch | None:
        """Gives the cycle that a held sentence ends, if it can."""
        record, kind, began_ns, idle_ns = held
        if kind.bit & self._schedule.leaders or kind.per_cycle > 1:
            return None
        for epoch in (self.epoch, self.latest):
            if epoch is None or not _has_room(epoch, record, kind):
                continue
            if not self._has_timed_kinds:
                return None if has_own or self.is_pause(idle_ns) else epoch
            period_ns = self._schedule.period * NS
            is_in_time = not period_ns or began_ns - epoch.began_ns < _CYCLE_SHARE * period_ns
            if self._live:
                is_in_time |= not has_own and not self.is_pause(idle_ns) and not self._is_over
            else:
                is_in_time = kind.follows is None or not kind.is_measurement
            if is_in_time or (is_next_cycle and not self._is_over):
                return epoch
        return None

    def _is_repeat(self, held: Held) -> bool:
        """A second line that says the same is a repeat, but a third shows a faster kind."""
        epoch, kind = self.epoch, held.kind
        if epoch is None or not self._has_timed_kinds or kind in self._extra:
            return False
        if kind.bit & self._schedule.leaders:
            return False
        return not self.is_pause(held.idle_ns) and is_same(epoch.lines.get(kind), held.record)

    def _open_own(self, first: Held) -> OpenEpoch | None:
        kind = first.kind
        if not self._has_timed_kinds:
            own = self._epochs.open_untimed(first.began_ns, is_cycle=True)
            self.latest, self.epoch = self.epoch and own, own
            return own
        if kind.is_measurement:
            self._extra[kind] = self._extra.get(kind, 0) + 1
            self._is_over |= kind.per_cycle == 1
        usual_ns = self._schedule.period * NS / kind.per_cycle
        clock = self._clock
        if clock.is_settled and (clock.backlog_ns or self._silence_ns > usual_ns + LATE_NS):
            # It may have been held up, and has no time to tell for how long.
            self._tally.dropped += 1
            return None
        return self._epochs.open_untimed(first.began_ns, is_cycle=False)

    def _learn_fast_kinds(self, cycles: int) -> None:
        """One extra sentence may be a fault, so it takes two: in one cycle, or in two running."""
        extra = {kind: count // cycles for kind, count in self._extra.items() if count >= cycles}
        for kind in extra.keys() | self._last_extra.keys():
            count = extra.get(kind, 0)
            if count > 1 or (count and kind in self._last_extra):
                kind.per_cycle = 1 + count
            elif not count:
                kind.per_cycle = 1
        self._extra, self._last_extra = {}, extra


def check_cycle_start(name: str) -> str:
    """Raises ValueError unless a sentence of that type feeds an epoch."""
    if name and all(cls.type != name for cls in OBSERVERS):
        load()
    if name and all(cls.type != name for cls in OBSERVERS):
        raise ValueError("it must be a type of sentence without its talker, such as HDT or GGA")
    return name


def _weight_of(pause_ns: int) -> int:
    return _WEIGHT_OF_PAUSE if pause_ns > BATCH_NS else _WEIGHT_OF_BATCH


def _has_room(epoch: OpenEpoch, record: Sentence, kind: Kind) -> bool:
    if kind not in epoch.lines:
        return True
    if kind.is_measurement or (kind.observer.time_is_loose and not epoch.timed_kinds):
        return False
    if isinstance(record, GSA) and not epoch.timed_kinds and repeats_list(epoch, record):
        return False
    return len(epoch.gsa) < MOST_LISTS and len(epoch.gsv_groups) < MOST_LISTS


def repeats_list(epoch: OpenEpoch, gsa: GSA) -> bool:
    """One epoch may have several GSA with the same address, but each lists other satellites."""
    for earlier in epoch.gsa if gsa.satellites else ():
        is_alike = gsa.satellites == earlier.satellites
        if is_alike and (gsa.talker, gsa.system_id) == (earlier.talker, earlier.system_id):
            return True
    return False

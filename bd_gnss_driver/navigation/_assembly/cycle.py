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
from ...protocol.sentences.sky import GSA
from .._clock.offset import LATE_NS, Offset
from .._model.settings import Settings
from .._model.tally import Tally
from .._model.timescales import NS
from .kind import Kind, is_same
from .leaders import BATCH_NS
from .schedule import FIRST_PAUSE_NS, Schedule
from .window import OpenEpoch

MOST_LISTS = 32
"""An epoch has room for so many GSA, and for so many groups of GSV."""
_MOST_HELD = 256
_LONGEST_HOLD_NS = 250_000_000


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
        self, epochs: Epochs, schedule: Schedule, offset: Offset, tally: Tally, *, live: bool
    ) -> None:
        self.epoch: OpenEpoch | None = None
        """Sentences with no time join this epoch. It is `latest`, unless a cycle came late."""
        self.latest: OpenEpoch | None = None
        self.held: list[Held] = []
        self._epochs, self._schedule, self._offset = epochs, schedule, offset
        self._tally, self._live = tally, live
        self._has_timed_kinds = False
        self._cycles_without_time = 0
        self._is_over = False
        """A sentence has had no room in the latest cycle, so a lost one has begun since."""
        self._silence_ns = 0
        """This is the line's latest gap that was no batch."""
        self._extra: dict[Kind, int] = {}
        """This counts, for each kind, the sentences that had no room in the latest cycle."""

    @property
    def patience_ns(self) -> int:
        """On a live line, held sentences wait for their time until the line is quiet this long."""
        return min(self._schedule.pause_ns, _LONGEST_HOLD_NS)

    @property
    def holds_leaders(self) -> bool:
        return any(each.kind.bit & self._schedule.leaders.bits for each in self.held)

    def is_pause(self, idle_ns: int) -> bool:
        return idle_ns > self._schedule.pause_ns

    def add(self, record: Sentence, kind: Kind, began_ns: int, idle_ns: int) -> None:
        leaders = self._schedule.leaders
        leaders.hear(kind, idle_ns, self._epochs.settings.cycle_start)
        if idle_ns > FIRST_PAUSE_NS:
            self._silence_ns = idle_ns
        epoch = self.epoch
        if kind.per_cycle > 1:
            self._add_fast(Held(record, kind, began_ns, idle_ns))
        elif (
            epoch is not None
            and not kind.bit & leaders.bits
            and (not self.held or all(map(self._is_repeat, self.held)))
            and (kind not in epoch.lines or _has_room(epoch, record, kind))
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

    def is_in_time(self, epoch: OpenEpoch, began_ns: int, idle_ns: int) -> bool:
        """Tells whether a sentence came before the next cycle can have begun."""
        age_ns, schedule = began_ns - epoch.began_ns, self._schedule
        if age_ns < schedule.cycle_ns or not self._live:
            return True
        is_near = not schedule.period or age_ns < schedule.cycle_ns + BATCH_NS
        return is_near and idle_ns <= schedule.pause_ns

    def first_byte(self, began_ns: int, idle_ns: int) -> int:
        """Gives the arrival of a new cycle whose first time began then."""
        for each in reversed(self.held):
            if not each.kind.bit & self._schedule.leaders.bits or self.is_pause(idle_ns):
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
            self._schedule.leaders.restart()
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
        if cycles == 1 and not kind.follows:
            pause_ns = schedule.pause_ns if schedule.period or step <= 0 else round(step * NS / 4)
            start, is_first = self._epochs.settings.cycle_start, self._live and self.latest is None
            schedule.leaders.judge(kind, idle_ns, pause_ns, start, is_first=is_first)
        if idle_ns > FIRST_PAUSE_NS:
            self._silence_ns = idle_ns
        leaders: list[Held] = []
        if held := self.held:
            cut = self._first_leader(kind, idle_ns, cycles)
            leaders, self.held = held[cut:], held[:cut]
            self.release(is_next_cycle=cycles == 1)
        if self._extra or schedule.last_extra:
            schedule.learn_fast_kinds(self._extra, cycles)
            self._extra = {}
        return leaders

    def begin(self, epoch: OpenEpoch, leaders: list[Held]) -> None:
        if self.epoch is not None:
            self._schedule.learn_places(self.epoch)
        self.epoch = self.latest = epoch
        self._has_timed_kinds, self._is_over = True, False
        self._schedule.leaders.restart()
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

    def _hold(self, new: Held) -> None:
        kind = new.kind
        twin = next((each for each in self.held if each.kind is kind), None)
        if twin is not None and kind.is_measurement:
            is_leader = kind.bit & self._schedule.leaders.bits
            if is_leader and is_same(twin.record, new.record) and not self.is_pause(new.idle_ns):
                self._tally.repeated += 1
                return
            # Counting it first tells `_is_repeat` that the held one is not the only extra.
            self._extra.setdefault(kind, 0)
            self.release()
        self.held.append(new)
        # Without timed kinds there is no time to wait for, once that has shown twice.
        has_no_times = not self._has_timed_kinds and self._cycles_without_time > 1
        if has_no_times or len(self.held) >= _MOST_HELD:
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
        elif kind not in epoch.lines and (age_ns <= near_ns or idle_ns < FIRST_PAUSE_NS):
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
            if each.kind.bit & schedule.leaders.bits and (may_lead or not has_room):
                self.held.append(each)
            elif has_room:
                schedule.leaders.bits &= ~each.kind.bit
                self._epochs.observe(each.record, each.kind, epoch)
            else:
                self._tally.repeated += 1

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
                leads = comes_before or bool(kind.bit & self._schedule.leaders.bits)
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
        if kind.bit & self._schedule.leaders.bits or kind.per_cycle > 1:
            return None
        for epoch in (self.epoch, self.latest):
            if epoch is None or not _has_room(epoch, record, kind):
                continue
            if not self._has_timed_kinds:
                return None if has_own or self.is_pause(idle_ns) else epoch
            if self._live:
                cycle_ns = self._schedule.cycle_ns
                is_in_time = not cycle_ns or began_ns - epoch.began_ns < cycle_ns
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
        if kind.bit & self._schedule.leaders.bits:
            return False
        return not self.is_pause(held.idle_ns) and is_same(epoch.lines.get(kind), held.record)

    def _open_own(self, first: Held) -> OpenEpoch | None:
        kind = first.kind
        if not self._has_timed_kinds:
            self._cycles_without_time += 1
            self.latest = self.epoch = self._epochs.open_untimed(first.began_ns, is_cycle=True)
            return self.epoch
        if kind.is_measurement:
            self._extra[kind] = self._extra.get(kind, 0) + 1
            self._is_over |= kind.per_cycle == 1
        usual_ns = self._schedule.period * NS / kind.per_cycle
        offset = self._offset
        if offset.is_settled and (offset.backlog_ns or self._silence_ns > usual_ns + LATE_NS):
            # It may have been held up, and has no time to tell for how long.
            self._tally.dropped += 1
            return None
        return self._epochs.open_untimed(first.began_ns, is_cycle=False)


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

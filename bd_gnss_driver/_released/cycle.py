"""Finds the epoch of a sentence that has no time, by its place in the receiver's cycle.

It joins the epoch in progress. If that has one like it, the new one is a repeat, or leads the next
cycle, or comes faster than the cycles do. Where that is open, it waits for the next time to tell.
"""

from collections.abc import Callable, Hashable
from typing import NamedTuple

from ..navigation._model import epoch as slot
from ..navigation._model.epoch import Epoch, Part
from ..navigation._model.timescales import NS
from ..navigation.observers import OBSERVERS
from ..protocol import Sentence
from ..protocol.sentences.sky import GSA, GSV
from .window import LONGEST_LAG

MOST_LISTS = 32
"""GSA sentences, and GSV groups, in an epoch."""
_MOST_HELD = 256
_LEADERS_GAP, _SHORTEST_GAP_NS = 0.25, 20_000_000  # of the period; longer than a USB batch
_LISTS = (GSA, GSV)
_HEADS = ("GGA", "RMC", "GLL", "GNS")


class Untimed(NamedTuple):
    record: Sentence
    key: Hashable
    began_ns: int


class CyclePlacer:
    def __init__(
        self,
        open_epoch: Callable[[int], Epoch],
        observe: Callable[[Sentence, Hashable, Epoch], None],
        on_repeat: Callable[[], None],
        *,
        live: bool,
    ) -> None:
        self.epoch: Epoch | None = None
        """The one in progress."""
        self.leaders: set[Hashable] = set()
        """The sentences that come before their cycle's first time."""
        self.held: list[Untimed] = []
        self.after_pause = False
        self.gap_ns = 0
        """On a live line: how long it was idle before the next sentence."""
        self.ends_ns = 0
        """On a live line: before this, the next cycle cannot have begun."""
        self.opens_cycle = False
        """The epoch in progress began after a pause."""
        self._open, self._observe, self._on_repeat = open_epoch, observe, on_repeat
        self._live = live
        self._lines: dict[Hashable, Sentence] = {}
        # Those that have had epochs of their own, in the last cycle and in this one.
        self._were_fast: set[Hashable] = set()
        self._are_fast: set[Hashable] = set()
        self._has_heard_time = False
        self._behind: Epoch | None = None
        self._late_head: Epoch | None = None
        """Where the whole NMEA cycle comes behind a faster stream: its latest epoch."""
        self._last_gap_ns = 0
        """That before the last sentence with no time."""
        self._followers: set[Hashable] = set()
        self._sent_behind: set[Hashable] = set()

    @property
    def awaits_time(self) -> bool:
        """The epoch in progress is the head of a cycle whose time is still to come."""
        epoch = self.epoch
        if epoch is None or epoch.time is not None or not epoch.seen:
            return False
        return epoch.seen <= self.leaders and not epoch.seen & (self._were_fast | self._are_fast)

    def begin(self, epoch: Epoch) -> None:
        if (
            self.epoch is not None
            and not _is_timed(self.epoch)
            and len(self._are_fast) < _MOST_HELD
        ):
            self._are_fast |= self.epoch.seen
        self.epoch, self.opens_cycle = epoch, self.after_pause
        self.after_pause = False
        self._lines = {}

    def add(self, record: Sentence, key: Hashable, began_ns: int) -> None:
        epoch, held, head = self.epoch, self.held, self._late_head
        self._last_gap_ns, self.gap_ns = self.gap_ns, 0
        if head is not None and self._follows(head, record, key):
            self._observe(record, key, head)
            return
        is_soon = began_ns < self.ends_ns or self._last_gap_ns < _SHORTEST_GAP_NS
        if self.after_pause and epoch is not None and is_soon and _is_timed(epoch):
            # Many receivers work the heading out after the position, and send it later.
            self.after_pause = key in epoch.seen or key in self.leaders
        if epoch is None or self.after_pause:
            self.release()
            self._behind = None
            self._join(record, key, self._open(began_ns))
        elif key not in epoch.seen and not held and key not in self.leaders:
            self._join(record, key, epoch)
        elif self._behind is not None and key in epoch.seen and key not in self._sent_behind:
            # The rest of a cycle that came late or twice.
            self._sent_behind.add(key)
            if key not in self._behind.seen:
                self._observe(record, key, self._behind)
        elif _is_timed(epoch) and (held or key in self.leaders or self._may_repeat(record, key)):
            self._hold(Untimed(record, key, began_ns))
        else:
            self._place(Untimed(record, key, began_ns))

    def on_earlier_time(self, epoch: Epoch, record: Sentence) -> None:
        """A sentence has come for that epoch."""
        if record.type in _HEADS and self.epoch is not None:
            self._late_head = None if _has_head(self.epoch) else epoch
        if epoch is not self._behind:
            self._sent_behind = set()
        self._behind = epoch

    def on_same_time(self, *, is_repeat: bool = False) -> None:
        """The cycle goes on or comes twice, so what was held is not newer."""
        held, self.held, self._behind = self.held, [], None
        self.after_pause = False
        for record, key, _ in held:
            if not is_repeat:
                self.leaders.discard(key)
            if self.epoch is None or (key in self.epoch.seen and not _is_list(record)):
                self._on_repeat()
            else:
                self._join(record, key, self.epoch)

    def on_new_time(self, began_ns: int, step: float) -> Epoch:
        """The epoch that the time belongs to: a new one, or that of the cycle's leaders."""
        if self.held:
            self.release()
        # A leader stands close before its time. One that is well ahead of it ends the last cycle.
        if self.gap_ns > max(step * _LEADERS_GAP * NS, _SHORTEST_GAP_NS) and step > 0:
            self.after_pause = True
        epoch = self.epoch
        if epoch is None or _is_timed(epoch) or not self._leads(epoch):
            if self.after_pause:
                self.leaders.clear()
            if epoch is not None and epoch.time_is_loose and not epoch.announced:
                epoch.time, epoch.time_is_loose = None, False
            epoch = self._open(began_ns)
        self._behind, self._has_heard_time = None, True
        if self._were_fast or self._are_fast:
            self.leaders -= self._were_fast & self._are_fast
            self._were_fast, self._are_fast = self._are_fast, set()
        return epoch

    def release(self) -> None:
        """The cycle in progress is over."""
        held, self.held = self.held, []
        after_pause, self.after_pause = self.after_pause, False
        for each in held:
            if each.key in self.leaders and self.epoch is not None and _is_timed(self.epoch):
                self._open(each.began_ns)
            self._place(each)
        self.after_pause = after_pause

    def _follows(self, head: Epoch, record: Sentence, key: Hashable) -> bool:
        """Whether a sentence is part of the NMEA cycle that came late for that epoch."""
        epoch = self.epoch
        if epoch is None or epoch.order - head.order > LONGEST_LAG or _has_head(epoch):
            self._late_head = None
            return False
        if key in head.seen or _is_list(record):
            return False
        # The faster stream may cut in, once it is known what follows the head.
        if self._behind is head and len(self._followers) < _MOST_HELD:
            self._followers.add(key)
        return key in self._followers

    def _may_repeat(self, record: Sentence, key: Hashable) -> bool:
        return not _is_list(record) and key not in self._were_fast and key not in self._are_fast

    def _hold(self, new: Untimed) -> None:
        twin = next((each for each in self.held if each.key == new.key), None)
        if len(self.held) < _MOST_HELD and (twin is None or _is_list(new.record)):
            self.held.append(new)
        elif twin is not None and twin.record == new.record and not self._is_third(new.key):
            self._on_repeat()
        else:
            if new.key not in self.leaders:
                self._are_fast.add(new.key)
            self.release()
            self._place(new)

    def _is_third(self, key: Hashable) -> bool:
        return key not in self.leaders and self.epoch is not None and key in self.epoch.seen

    def _place(self, new: Untimed) -> None:
        record, key, began_ns = new
        epoch = self.epoch
        assert epoch is not None
        if key in epoch.seen:
            if isinstance(record, GSA):
                is_new = not _is_timed(epoch) and _repeats_list(epoch, record)
            elif _is_timed(epoch) and OBSERVERS[record.__class__].time_is_loose:
                is_new = False
            else:
                has_cycles = self._live or self._has_heard_time
                if has_cycles and self._may_repeat(record, key) and self._lines.get(key) == record:
                    self._on_repeat()
                    # A third of its kind is no accident.
                    del self._lines[key]
                    return
                is_new = True
            if is_new:
                epoch = self._open(began_ns)
        self._join(record, key, epoch)

    def _join(self, record: Sentence, key: Hashable, epoch: Epoch) -> None:
        if epoch.gsa and isinstance(record, GSA) and _repeats_list(epoch, record):
            self._on_repeat()
            return
        if len(self._lines) < _MOST_HELD:
            self._lines[key] = record
        self._observe(record, key, epoch)

    def _leads(self, epoch: Epoch) -> bool:
        """Whether these sentences with no time belong to the timed one that follows them."""
        if self.after_pause or epoch.scores[slot.QUALITY] or epoch.announced & Part.SOLUTION:
            return False
        if self.opens_cycle:
            # After a stall, one that comes all the time stands first by chance.
            self.leaders = epoch.seen - self._were_fast - self._are_fast
            return True
        if self.gap_ns < min(self._last_gap_ns, _SHORTEST_GAP_NS) and len(epoch.seen) == 1:
            return True  # a faster sentence that came in one burst with the time
        is_motion = epoch.scores[slot.VELOCITY] or epoch.scores[slot.HEADING]
        return not is_motion or epoch.seen <= self.leaders


def _is_timed(epoch: Epoch) -> bool:
    return epoch.time is not None and not epoch.time_is_loose


def _has_head(epoch: Epoch) -> bool:
    return any(isinstance(key, tuple) and key[0] in _HEADS for key in epoch.seen)


def _is_list(record: Sentence) -> bool:
    return isinstance(record, _LISTS)


def _repeats_list(epoch: Epoch, gsa: GSA) -> bool:
    """One epoch may have several GSA with the same address, but each lists other satellites."""
    for earlier in epoch.gsa if gsa.satellites else ():
        is_alike = gsa.satellites == earlier.satellites
        if is_alike and (gsa.talker, gsa.system_id) == (earlier.talker, earlier.system_id):
            return True
    return len(epoch.gsa) >= MOST_LISTS

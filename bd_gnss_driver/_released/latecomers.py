"""On a live line: the sentences that come after a newer epoch has begun."""

import math
from bisect import insort
from dataclasses import dataclass
from operator import attrgetter

from ..navigation._model import epoch as slot
from ..navigation._model.epoch import Epoch, Part
from ..navigation._model.tally import Tally
from ..navigation._model.timescales import NS
from .announcer import Announcer
from .window import MOST_EPOCHS

_SOLVED = {Part.FIX: slot.QUALITY, Part.VELOCITY: slot.VELOCITY, Part.ATTITUDE: slot.HEADING}
_SHORTEST_WAIT = 0.1  # s, which is one GGA at 9600 baud
_HABIT_LASTS = 3.0  # s


@dataclass(slots=True)
class _Gathering:
    epoch: Epoch
    deadline: int
    sentences: int = 1


class Latecomers:
    """Where a part has the habit of coming late, the solution alone waits for it."""

    def __init__(self, announcer: Announcer, tally: Tally) -> None:
        self.gathering: list[_Gathering] = []
        """The epochs that have had late sentences and may get more at once, oldest first."""
        self.unsolved: list[Epoch] = []
        self._announcer, self._tally = announcer, tally
        self._previous: Epoch | None = None
        self._awaited = 0
        self._lag = self._habit_ends = 0.0

    @property
    def deadline(self) -> int | None:
        return min((each.deadline for each in self.gathering), default=None)

    def add(self, epoch: Epoch, now_ns: int) -> None:
        # At once, since it may tell the next fix that RTK is lost.
        self._announcer.remember(epoch)
        for each in self.gathering:
            if each.epoch is epoch:
                each.sentences += 1
                return
        wait = max(self._announcer.settings.max_wait, _SHORTEST_WAIT)
        gathering = _Gathering(epoch, now_ns + round(wait * NS))
        insort(self.gathering, gathering, key=attrgetter("epoch.order"))

    def settle(self, now_ns: int) -> None:
        """A late epoch is complete when it has as many sentences as the one before."""
        previous = self._previous
        for each in reversed(self.gathering):
            is_complete = previous is not None and len(each.epoch.seen) >= len(previous.seen)
            if is_complete or now_ns >= each.deadline:
                self.finish(up_to=each.epoch.order)
                return

    def make_way_for(self, newer: Epoch) -> None:
        """What a newer epoch is about to announce, older ones must announce first."""
        for each in self.gathering:
            scores, announced = each.epoch.scores, each.epoch.announced
            if any(
                newer.scores[index] and scores[index] and not announced & part
                for part, index in _SOLVED.items()
            ):
                self.finish()
                return

    def finish(self, up_to: float = math.inf) -> None:
        while self.gathering and self.gathering[0].epoch.order <= up_to:
            self._announce(self.gathering.pop(0))

    def note_habit(self, parts: int, epoch: Epoch) -> None:
        """These parts of the epoch came after it had seemed complete."""
        if parts := parts & sum(_SOLVED):
            lag = epoch.heard - epoch.moment
            is_habit = epoch.heard < self._habit_ends
            self._lag = max(lag, self._lag) if is_habit else lag
            self._awaited = parts | (self._awaited if is_habit else 0)
            self._habit_ends = epoch.heard + _HABIT_LASTS

    def _announce(self, gathered: _Gathering) -> None:
        epoch, announcer = gathered.epoch, self._announcer
        before, overtaken = epoch.announced, announcer.overtaken
        announcer.announce_rest(epoch, lists_are_sky=False)
        if announcer.overtaken > overtaken:
            self._tally.dropped += gathered.sentences
        else:
            self._tally.late += gathered.sentences
        self._previous = epoch
        news = epoch.announced & ~before & sum(_SOLVED)
        # A velocity or heading on times of its own will never be part of another epoch.
        if before or news & Part.FIX:
            self.note_habit(news, epoch)
        if news:
            self.solve(epoch, epoch.heard)
        if not epoch.announced & Part.CLOSED:
            announcer.announce(Part.CLOSED, epoch)

    def solve(self, epoch: Epoch, now: float) -> None:
        """The epoch has all that comes in time. `now` is the newest epoch's moment."""
        unsolved = self.unsolved
        if not unsolved and now >= self._habit_ends:
            if not epoch.announced & Part.SOLUTION:
                self._announcer.announce_solution(epoch)
            return
        if not epoch.announced & Part.SOLUTION and epoch not in unsolved:
            insort(unsolved, epoch, key=attrgetter("order"))
        while unsolved and not self._is_waiting(unsolved[0], now):
            self._announcer.announce_solution(unsolved.pop(0))

    def give_up(self) -> None:
        self.finish()
        while self.unsolved:
            self._announcer.announce_solution(self.unsolved.pop(0))

    def _is_waiting(self, epoch: Epoch, now: float) -> bool:
        # The lag is measured in whole epochs, so it is compared with a little to spare.
        if now >= self._habit_ends or now - epoch.moment > self._lag + 0.001:
            return False
        missing = self._awaited & ~epoch.announced
        return len(self.unsolved) < MOST_EPOCHS and any(
            part & missing and self._announcer.can_announce(part, epoch) for part in _SOLVED
        )

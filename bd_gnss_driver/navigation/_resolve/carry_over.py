"""What still holds from earlier epochs, where sentences come at different rates."""

import math
from collections.abc import Hashable
from enum import Enum, auto
from typing import NamedTuple

from .._model import epoch as slot
from .._model.epoch import COARSE_RANK, INERTIAL_RANK, Epoch
from .._model.quality import Quality

MAX_ACCURACY_AGE = 1.5
"""Seconds: many receivers send GGA, GST and the like at 1 Hz only, and not on the dot."""
CLIMB_SIGMA = 2.0
"""Metres a second by which a height that carries over may go wrong."""


def growth(age: float) -> float:
    """What the variance of a value that carries over is multiplied by."""
    return 1.0 + age


class _End(Enum):
    TIME_ONLY = auto()
    LOST_FIX = auto()
    CHANGED_STATUS = auto()
    """Any sentence states another quality than it did before."""


class _Rule(NamedTuple):
    lasts: float
    """Seconds from when the sentence came, so that a late one lasts until its successor."""
    end: _End
    withdrawable: bool = True
    """A sentence that leaves the field empty ends it."""


_RULES = {
    slot.SEPARATION: _Rule(math.inf, _End.TIME_ONLY, withdrawable=False),
    slot.HEIGHT: _Rule(5.0, _End.LOST_FIX),
    slot.QUALITY: _Rule(MAX_ACCURACY_AGE, _End.CHANGED_STATUS),
    slot.HDOP: _Rule(MAX_ACCURACY_AGE, _End.CHANGED_STATUS),
    slot.VDOP: _Rule(MAX_ACCURACY_AGE, _End.CHANGED_STATUS),
    slot.ACCURACY: _Rule(MAX_ACCURACY_AGE, _End.CHANGED_STATUS),
    slot.VELOCITY_SIGMA: _Rule(MAX_ACCURACY_AGE, _End.CHANGED_STATUS),
    slot.ATTITUDE_SIGMA: _Rule(MAX_ACCURACY_AGE, _End.CHANGED_STATUS),
    slot.INS_STATE: _Rule(MAX_ACCURACY_AGE, _End.TIME_ONLY),
    slot.ANTENNA_QUALITY: _Rule(MAX_ACCURACY_AGE, _End.TIME_ONLY, withdrawable=False),
    # What a better sentence said of the heading, where HDT comes faster than it.
    slot.PLAIN_HEADING: _Rule(1.05, _End.TIME_ONLY),
}
_KEPT_BY_AGE = tuple(
    (index, rule.withdrawable)
    for index, rule in _RULES.items()
    if index not in (slot.QUALITY, slot.PLAIN_HEADING)
)
_MOST_SPEAKERS = 64
_SLOWEST_INS = 10.0  # s between poses
_FIRST_INS_GAP = 2.0  # s; a longer gap is taken for the INS's period only when it comes again


class CarryOver:
    """Keeps, for each slot in the table, the epoch that last spoke of it."""

    def __init__(self) -> None:
        self._sources: dict[int, Epoch] = {}
        self._verdicts: dict[Hashable, tuple[Quality, float]] = {}
        self._ins_period, self._ins_gap = 0.0, _FIRST_INS_GAP
        self._changed = self._lost = -math.inf
        """The order of the last epoch with a changed status, and of the last with no fix."""

    def remember(self, epoch: Epoch) -> None:
        """It may be given an epoch again, and one that is not the newest."""
        self._note_verdicts(epoch)
        sources, scores, ranks, order = self._sources, epoch.scores, epoch.ranks, epoch.order
        if ranks[slot.INS_STATE] and (last := sources.get(slot.INS_STATE)) and last.order < order:
            # The shorter of two gaps counts, so that one stray pose does not pass for a slow INS.
            gap = order - last.order if order - last.order <= _SLOWEST_INS else 0.0
            self._ins_period, self._ins_gap = min(gap, self._ins_gap), gap
        for index, withdrawable in _KEPT_BY_AGE:
            if scores[index] if withdrawable else ranks[index]:
                held = sources.get(index)
                if held is None or (held.order < order and not self._outranks(index, epoch)):
                    sources[index] = epoch
        if ranks[slot.INFERRED_HEIGHT] and sources.get(slot.HEIGHT, epoch).order <= order:
            sources[slot.HEIGHT] = epoch
        if ranks[slot.QUALITY]:
            held = sources.get(slot.QUALITY)
            if held is None or not self._is_better_quality(held, epoch):
                sources[slot.QUALITY] = epoch
        heading, plain = epoch.values[slot.HEADING], epoch.values[slot.PLAIN_HEADING]
        if heading is not plain and sources.get(slot.PLAIN_HEADING, epoch).order <= order:
            sources[slot.PLAIN_HEADING] = epoch

    def recall(self, index: int, epoch: Epoch) -> Epoch | None:
        """The earlier epoch whose value in that slot holds for this one."""
        source = self._sources.get(index)
        if source is None:
            return None
        lasts, end, _ = _RULES[index]
        if lasts == math.inf:
            return source
        if source.order >= epoch.order or epoch.moment - source.heard > lasts:
            return None
        if end is _End.TIME_ONLY:
            return source
        self._note_verdicts(epoch)
        ended = self._lost if end is _End.LOST_FIX else self._changed
        # Without two believed times, nothing bounds the age.
        timed = source.time is not None and epoch.time is not None and not epoch.time_is_doubted
        return source if timed and ended <= source.order else None

    def source(self, index: int, epoch: Epoch, *, inertial: bool = False) -> Epoch | None:
        """The epoch itself if it speaks of the slot. For an INS's value, the INS's word is best."""
        score = epoch.scores[index]
        if score and (not inertial or score >= 2 * INERTIAL_RANK):
            return epoch
        earlier = self.recall(index, epoch)
        if score and (earlier is None or earlier.ranks[index] < INERTIAL_RANK):
            return epoch
        return earlier if inertial or not earlier or earlier.ranks[index] < INERTIAL_RANK else None

    def finer_quality(self, epoch: Epoch) -> Epoch | None:
        """An earlier epoch with a status that tells more than any of this one's."""
        held = self._sources.get(slot.QUALITY)
        if held is None or held.ranks[slot.QUALITY] <= epoch.ranks[slot.QUALITY]:
            return None
        if epoch.values[slot.QUALITY] is Quality.NONE:
            return None
        return self.recall(slot.QUALITY, epoch)

    def antenna_quality(self, epoch: Epoch) -> Quality | None:
        source = self.recall(slot.ANTENNA_QUALITY, epoch)
        if source is None or epoch.ranks[slot.ANTENNA_QUALITY]:
            source = epoch
        quality: Quality | None = source.values[slot.ANTENNA_QUALITY]
        return quality

    def belongs_to_ins(self, index: int, epoch: Epoch) -> bool:
        """Whether an INS gives this slot lately, so that the antenna's value would be a jump."""
        source = self._sources.get(slot.INS_STATE)
        if source is None or epoch.ranks[slot.INS_STATE] or source.ranks[index] < INERTIAL_RANK:
            return False
        if epoch.ranks[index] >= INERTIAL_RANK:
            return False
        return epoch.moment - source.heard <= MAX_ACCURACY_AGE * max(self._ins_period, 1.0)

    def belongs_to_antenna(self, epoch: Epoch) -> bool:
        """Whether only an INS with no solution speaks, between the antenna's fixes."""
        return (
            epoch.values[slot.QUALITY] is Quality.NONE
            and epoch.ranks[slot.QUALITY] <= COARSE_RANK
            and epoch.ranks[slot.INS_STATE] > 0
            and self.recall(slot.ANTENNA_QUALITY, epoch) is not None
        )

    def _outranks(self, index: int, epoch: Epoch) -> bool:
        """Whether the INS's slower sigmas still hold against the antenna's."""
        return (
            self._sources[index].ranks[index] >= INERTIAL_RANK
            and 0 < epoch.scores[index] < 2 * INERTIAL_RANK
            and index != slot.SEPARATION
            and self.recall(index, epoch) is not None
        )

    def _is_better_quality(self, held: Epoch, epoch: Epoch) -> bool:
        rank, held_rank = epoch.ranks[slot.QUALITY], held.ranks[slot.QUALITY]
        if held.order > epoch.order:
            return held_rank >= rank or self._changed > epoch.order
        return held_rank > rank and self.recall(slot.QUALITY, epoch) is not None

    def _note_verdicts(self, epoch: Epoch) -> None:
        verdicts, order = self._verdicts, epoch.order
        for speaker, quality in epoch.verdicts.items():
            before, when = verdicts.get(speaker, (None, order))
            if when <= order:
                verdicts[speaker] = (quality, order)
                if quality is not before and order > self._changed:
                    self._changed = order
        if epoch.values[slot.QUALITY] is Quality.NONE and order > self._lost:
            self._lost = order
        if len(verdicts) > _MOST_SPEAKERS:
            verdicts.clear()

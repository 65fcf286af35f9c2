"""Whether the sentences with no time that a log begins with lead their cycle, or end one.

A log has no pauses to go by, and the two readings differ by a whole epoch. Without evidence they
end it, as they do on most receivers.
"""

from collections.abc import Hashable, Sequence

from ..protocol import Parser, Sentence
from ..protocol.sentences.clock import ZDA
from ..protocol.sentences.motion import VTG
from ..protocol.sentences.position import RMC
from ._model.settings import Settings
from ._model.timescales import seconds_between
from .observers import OBSERVERS, time_of

LOOKAHEAD = 1000
"""Sentences that are read before such a log's first epoch is made."""
_SAME_MOMENT = 0.025  # s


def key_of(record: Sentence) -> Hashable:
    return (record.type, record.talker)


def can_have_time(record: Sentence) -> bool:
    observer = OBSERVERS[record.__class__]
    return observer.time_of is not None and not observer.time_is_loose


def last_sentence(ending: bytes) -> Sentence | None:
    """The last one that feeds an epoch, from the last bytes of a log. None if they are cut off."""
    parser = Parser()
    records = parser.feed(ending)
    is_cut = bool(parser.pending_bytes)
    records += (unended := parser.flush())
    known = (each for each in reversed(records) if each.__class__ in OBSERVERS)
    return None if is_cut and not unended else next(known, None)


def first_cycle(start: Sequence[Sentence], settings: Settings, last: Sentence | None) -> range:
    """Which of the sentences before the first time lead it. Those before them end another cycle.

    last: a sentence after which the stream ends or rests, as it does between cycles.
    """
    count = next((n for n, record in enumerate(start) if can_have_time(record)), 0)
    first = count if last is None else _first_by_the_end(start, count, key_of(last))
    time = time_of(start[count], settings)
    for index, record in enumerate(start[:count]):
        leads = None
        if isinstance(record, VTG):
            leads = _vtg_leads(start)
        elif isinstance(record, ZDA) and record.time is not None and time is not None:
            leads = abs(seconds_between(record.time, time)) < _SAME_MOMENT or None
        if leads is not None:
            first = min(first, index) if leads else max(first, index + 1)
    return range(first, count)


def _first_by_the_end(start: Sequence[Sentence], count: int, last: Hashable) -> int:
    """A cycle begins with the sentence that would have come next."""
    keys = list(map(key_of, start))
    head = keys[:count]
    for index in range(len(keys) - 2, -1, -1):
        if keys[index] == last != keys[index + 1]:
            follower = keys[index + 1]
            return head.index(follower) if follower in head else count
    return 0 if last == keys[-1] else count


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

"""How a maker declares what its receivers say of jamming, spoofing and the antenna.

    @raises_alarms(STATUS)
    def alarms_of_status(status: STATUS) -> Iterable[Alarm]:
        yield Alarm(JAMMING, "strong" if status.is_jammed else None)

The function gives one alarm for each doubt that the record speaks of, also when all is well, and
none for a state that is unknown. An alarm holds until the same function takes it back. The record
needs no observer and no time.
"""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from ...protocol import Sentence
from .._model.doubt import Alarm

_S = TypeVar("_S", bound=Sentence)
AlarmReader = Callable[[_S], Iterable[Alarm]]

ALARM_READERS: dict[type[Sentence], AlarmReader[Any]] = {}


def raises_alarms(*classes: type[Sentence]) -> Callable[[AlarmReader[_S]], AlarmReader[_S]]:
    def register(read: AlarmReader[_S]) -> AlarmReader[_S]:
        ALARM_READERS.update(dict.fromkeys(classes, read))
        return read

    return register

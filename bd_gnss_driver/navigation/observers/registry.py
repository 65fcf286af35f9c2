"""How an observer is declared."""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol, TypeVar

from ...protocol import Sentence
from .._model.epoch import Epoch
from .._model.settings import Settings

_S = TypeVar("_S", bound=Sentence)
Observe = Callable[[_S, Epoch, Settings], None]


class Observer(NamedTuple):
    observe: Observe[Any]
    time_of: Callable[[Any, Settings], float | None] | None
    time_is_loose: bool


OBSERVERS: dict[type[Sentence], Observer] = {}


class _Joiner(Protocol):
    def add(self, record: Sentence) -> Sentence | None:
        """Gives the joined record, if this one completes it."""


JOINERS: dict[type[Sentence], Callable[[], _Joiner]] = {}
"""These records say nothing alone. Each stream gets one joiner, whose results are observed."""


def time_field(record: Any, _settings: Settings) -> float | None:
    time: float | None = record.time
    return time


def observes(
    *classes: type[Sentence],
    time_of: Callable[[Any, Settings], float | None] | None = time_field,
    time_is_loose: bool = False,
) -> Callable[[Observe[_S]], Observe[_S]]:
    """Registers a function that offers a record's values to its epoch.

    time_of: gives the record's UTC time of day; None for a sentence that has no time.
    time_is_loose: the time may be that of sending, not that of the measurement.
    """

    def register(observe: Observe[_S]) -> Observe[_S]:
        for cls in classes:
            OBSERVERS[cls] = Observer(observe, time_of, time_is_loose)
        return observe

    return register


def time_of(record: Sentence, settings: Settings) -> float | None:
    """The UTC time of day of a sentence's measurement. ZDA's may be that of sending, so is none."""
    observer = OBSERVERS.get(record.__class__)
    if observer is None or observer.time_of is None or observer.time_is_loose:
        return None
    return observer.time_of(record, settings)

"""What the inbox could not write to the store yet."""

from collections.abc import Callable, Iterable
from itertools import islice

from ._marks import Mark
from .model import Incoming
from .store import Arrival, Stage, Store

MOST_HELD = 10_000
# One transaction for each message would keep a slow disk busy for minutes.
_BATCH = 200

_Renumber = Callable[[Callable[[Incoming], Incoming]], None]


class Backlog:
    """True while there is something to write."""

    def __init__(self) -> None:
        self.lost = 0
        """Messages that will never be stored."""
        # By identity, since a held message has no id yet and may equal another. Oldest first.
        self._held: dict[int, Arrival] = {}
        self._stages: dict[int, Stage] = {}
        """Of stored messages, by id. A restart would publish again what is not marked."""

    def __bool__(self) -> bool:
        return bool(self._held or self._stages)

    @property
    def held(self) -> int:
        return len(self._held)

    def hold(self, arrival: Arrival) -> Incoming:
        """Gives the object by which the other methods know the message."""
        message = arrival.message._replace(id=0)
        self._held[id(message)] = arrival._replace(message=message)
        if len(self._held) > MOST_HELD:
            oldest = self._held.pop(next(iter(self._held)))
            self._stages.update(dict.fromkeys(oldest.replaces, Stage.PUBLISHED))
            self.lost += 1
        return message

    def has(self, mark: Mark) -> bool:
        held = (each for arrival in self._held.values() for each in arrival.marks)
        return any(each.identity == mark.identity for each in held)

    def forget(self, parts: Iterable[Incoming]) -> tuple[Mark, ...]:
        """Gives their marks, which are still to be stored."""
        forgotten = [self._held.pop(id(part), None) for part in parts]
        return tuple(mark for arrival in forgotten if arrival for mark in arrival.marks)

    def give_up(self) -> None:
        self.lost += len(self._held)
        self._held.clear()

    def set_stage(self, messages: Iterable[Incoming], stage: Stage) -> None:
        for message in messages:
            if message.id:
                self._stages[message.id] = stage
            elif arrival := self._held.get(id(message)):
                self._held[id(message)] = arrival._replace(stage=stage)

    def write_stages(self, store: Store) -> None:
        """Raises StoreError."""
        for stage in set(self._stages.values()):
            store.set_stage([key for key, each in self._stages.items() if each is stage], stage)
        self._stages.clear()

    def write(self, store: Store, history_limit: int, renumber: _Renumber) -> None:
        """Raises StoreError. `renumber` gets a function that gives a stored message its id."""
        self.write_stages(store)
        numbered: dict[int, Incoming] = {}
        try:
            while batch := dict(islice(self._held.items(), _BATCH)):
                ids = store.add_arrivals(batch.values(), history_limit)
                for key, number in zip(batch, ids, strict=True):
                    numbered[key] = self._held.pop(key).message._replace(id=number)
        finally:
            if numbered:
                renumber(lambda message: numbered.get(id(message), message))

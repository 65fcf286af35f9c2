"""A pose goes out as soon as its epoch has a heading and a velocity, or expects no more."""

from collections.abc import Callable

from .._model.epoch import Epoch, Part

_MOTION = Part.ATTITUDE | Part.VELOCITY


class PoseQueue:
    """Each epoch that is added is released once, in the order of adding."""

    def __init__(self, release: Callable[[Epoch], None]) -> None:
        self._release = release
        self._waiting: list[Epoch] = []

    def add(self, epoch: Epoch) -> None:
        self._waiting.append(epoch)
        self.advance(epoch)

    def advance(self, epoch: Epoch) -> None:
        """The epoch has announced another part."""
        waiting = self._waiting
        if epoch in waiting and (
            epoch.announced & _MOTION == _MOTION or epoch.announced & Part.SOLUTION
        ):
            # Mappers drop their queue at a stamp that goes back, so earlier ones wait no longer.
            for _ in range(waiting.index(epoch) + 1):
                self._release(waiting.pop(0))

    def clear(self) -> None:
        # Not in place: another thread may be going through it.
        self._waiting = []

"""Holds each pose back until its epoch has a heading and a velocity, or expects nothing more."""

from collections.abc import Callable

from .._model.epoch import Epoch, Part

_MOTION = Part.ATTITUDE | Part.VELOCITY


def is_pose_whole(epoch: Epoch) -> object:
    return epoch.announced & _MOTION == _MOTION or epoch.announced & Part.SOLUTION


class PoseQueue:
    """Each epoch that is added is released once, in the order of adding."""

    def __init__(self, release: Callable[[Epoch], None]) -> None:
        self._release = release
        self._waiting: list[Epoch] = []

    def add(self, epoch: Epoch) -> None:
        self._waiting.append(epoch)
        self.advance(epoch)

    def advance(self, epoch: Epoch) -> None:
        """Call it whenever an epoch has announced a part, which may be the last that it needs."""
        waiting = self._waiting
        if epoch in waiting and is_pose_whole(epoch):
            # Earlier poses go out first, complete or not, because mapping nodes drop their queue
            # when a stamp goes back.
            for _ in range(waiting.index(epoch) + 1):
                self._release(waiting.pop(0))

    def clear(self) -> None:
        # The list is replaced and not emptied, since another thread may be going through it.
        self._waiting = []

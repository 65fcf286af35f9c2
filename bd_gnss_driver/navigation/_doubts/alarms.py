"""Turns what a receiver reports of jamming, spoofing and its antenna into doubts."""

import math
from collections import deque
from operator import attrgetter
from typing import Any

from ...protocol import Sentence
from .._model import doubt as names
from .._model.doubt import Alarm, Doubt
from .._model.epoch import Epoch
from ..observers.alarm_registry import AlarmReader
from .register import Register

# So many wait for an epoch, which a terminal that only sends messages never has.
_MOST_WAITING = 256
_LASTS = attrgetter("lasts")
_ANTENNA_TROUBLES = {
    names.OPEN: (
        "The antenna is open: it draws no current",
        "Check its cable and plug. A passive or built-in antenna also reads so",
    ),
    names.SHORT: (
        "The antenna is short-circuited, and its power may be off",
        "Replace the cable or the antenna",
    ),
    names.UNPOWERED: (
        "The receiver gives the antenna no power",
        "Turn that on, unless the antenna has its own supply",
    ),
    names.FAULTY: ("The receiver reports a fault of its antenna", "Check the cable and the plug"),
}
_ADVICE = {
    names.JAMMING: "Move the antenna away from radios, cameras and USB 3 cables",
    names.SPOOFING: "Trust neither the position nor the time until other sensors confirm them",
}


def doubt_of(name: str, trouble: str) -> Doubt:
    if name == names.ANTENNA:
        return Doubt(name, *_ANTENNA_TROUBLES.get(trouble, _ANTENNA_TROUBLES[names.FAULTY]))
    return Doubt(name, f"The receiver reports {name}: {trouble}", _ADVICE[name])


class Alarms:
    def __init__(self, register: Register) -> None:
        self.waiting: deque[tuple[float, Alarm]] = deque(maxlen=_MOST_WAITING)
        """Each waits for the epoch of this order, since a log is read ahead of its epochs."""
        self.antenna: str | None = None
        """This is `ok` or the antenna's trouble, and None until the receiver has told."""
        self._register = register
        self._said: dict[AlarmReader[Any], tuple[Alarm, ...]] = {}
        self._troubles: dict[str, dict[AlarmReader[Any], Alarm]] = {}

    def add(self, record: Sentence, read: AlarmReader[Any], newest: Epoch | None) -> None:
        alarms = tuple(read(record))
        if not alarms or (alarms == self._said.get(read) and not any(map(_LASTS, alarms))):
            return
        self._said[read] = alarms
        for alarm in alarms:
            # Each kind of record may watch for jamming and spoofing in its own way, so its all
            # clear ends only its own alarm. There is one antenna, of which the latest word holds.
            troubles = self._troubles.setdefault(alarm.doubt, {})
            if alarm.doubt == names.ANTENNA:
                for other in troubles.keys() - {read}:
                    del troubles[other]
                    self._said.pop(other, None)
            if alarm.trouble:
                troubles[read] = alarm
            else:
                troubles.pop(read, None)
            standing = next(iter(troubles.values()), alarm)
            self.waiting.append((newest.order if newest else -math.inf, standing))
            if alarm.doubt == names.ANTENNA:
                self.antenna = standing.trouble or "ok"

    def judge(self, epoch: Epoch) -> None:
        while self.waiting and self.waiting[0][0] <= epoch.order:
            name, trouble, lasts = self.waiting.popleft()[1]
            if trouble:
                self._register.begin(doubt_of(name, trouble), epoch, lasts)
            else:
                self._register.end(name, epoch)

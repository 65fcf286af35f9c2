"""The requests that use the card's slot but are not messages. They are not kept on disk."""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from .model import Job, Refused, State

MOST_ERRANDS = 32
LIFETIME = 600.0  # s
_REPLY_TIME = 120.0  # s


@dataclass(kw_only=True, eq=False)
class Errand(Job):
    build: Callable[[], bytes | None]
    """Called when the slot has come. None while there is nothing to send."""
    due: float = -math.inf
    urgent: bool = False
    raw: bool = False
    """The user's own sentence: tried once, whatever is known of the card and the beams."""
    on_write: Callable[[BaseException | None], None] | None = None
    """Told once how the write ended, or that there will be none."""
    period: float = 0.0
    recipient: int = 0
    wants: Callable[[Any], bool] | None = None
    """Picks the replies out of what comes in."""
    expected: int = 1
    replies: list[Any] = field(default_factory=list)

    @property
    def answered(self) -> bool:
        return len(self.replies) >= self.expected


class Errands:
    """Times are steady seconds."""

    def __init__(self) -> None:
        self.waiting: list[Errand] = []
        self._listening: list[tuple[float, Errand]] = []

    def add(self, errand: Errand) -> Errand:
        if len(self.waiting) >= MOST_ERRANDS:
            raise Refused(f"{MOST_ERRANDS} requests already wait for the card; try again later")
        self.waiting.append(errand)
        return errand

    def listen(self, errand: Errand, now: float) -> None:
        """From its write on, so that an earlier request's reply is not taken for its own."""
        others = [each for each in self._listening if each[1] is not errand and now < each[0]]
        self._listening = others[-MOST_ERRANDS:]
        if errand.wants is not None:
            self._listening.append((now + _REPLY_TIME, errand))

    def offer(self, reply: object, now: float) -> None:
        for until, errand in self._listening:
            if now < until and not errand.answered and errand.wants and errand.wants(reply):
                errand.replies.append(reply)
                # A reply proves the transmission, whatever became of the FKI.
                self.change(errand, State.SENT, "answered")

    def change(self, errand: Errand, state: State, detail: str) -> None:
        if errand.state in (State.QUEUED, State.UNCONFIRMED):
            errand.state, errand.detail = state, detail
        if state is State.QUEUED or errand not in self.waiting:
            return
        self.waiting.remove(errand)
        if errand.period and state is not State.CANCELLED:
            due = errand.due + errand.period
            self.waiting.append(
                dataclasses.replace(errand, state=State.QUEUED, detail="", tries=0, due=due)
            )
        self.tell_write(errand, None if state is State.SENT else Refused(detail))

    @staticmethod
    def tell_write(errand: Errand, error: BaseException | None) -> None:
        tell, errand.on_write = errand.on_write, None
        if tell is not None:
            tell(error)

    def stop_reports(self, recipient: int) -> int:
        """All for recipient 0. Gives their number."""
        reports = [e for e in self.waiting if e.period and recipient in (0, e.recipient)]
        for errand in reports:
            self.change(errand, State.CANCELLED, "the report was stopped")
        return len(reports)

"""What the parts of this package pass to each other. The numbers are those of the ROS messages."""

import math
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from ...protocol.sentences.rdss_fields import Coding

DIALECTS = ("bd21", "bd3")
"""The values of `receiver` that can transmit."""


class Refused(Exception):
    """A request that cannot be taken. The text gives the cause and, if there is one, the cure."""


class State(IntEnum):
    QUEUED = 0
    SENT = 1
    FAILED = 2
    EXPIRED = 3
    CANCELLED = 4
    UNCONFIRMED = 5
    DELIVERED = 6
    UNANSWERED = 7


class Kind(IntEnum):
    NORMAL = 1
    EXPRESS = 2
    BROADCAST = 3
    QUERIED_LATEST = 4
    QUERIED_BY_SENDER = 5
    SUBORDINATE = 6
    DAMAGED = 7


class Inhibit(IntEnum):
    NONE = 0
    SYSTEM = 1
    BATTERY = 2
    RADIO_SILENCE = 3
    NO_BEAM = 4
    NO_CARD = 5
    CARD_UNKNOWN = 6
    NOT_CONNECTED = 7
    STORE = 8
    NO_RDSS = 9

    @property
    def advice(self) -> str:
        return _ADVICE[self]


_ADVICE = {
    Inhibit.NONE: "",
    Inhibit.SYSTEM: "the BeiDou system has inhibited transmission",
    Inhibit.BATTERY: "the terminal's battery is too low to transmit; charge it",
    Inhibit.RADIO_SILENCE: "the terminal keeps radio silence; the command CCJMS,N ends it",
    Inhibit.NO_BEAM: "no beam is locked; give the antenna a clear view towards the equator",
    Inhibit.NO_CARD: "the terminal finds no card; insert one",
    Inhibit.CARD_UNKNOWN: (
        "the terminal has not named its card; check receiver and the transmit wire, "
        "or set rdss.interval and rdss.payload_limit"
    ),
    Inhibit.NOT_CONNECTED: "the terminal is not connected",
    Inhibit.STORE: "the message store cannot be written",
    Inhibit.NO_RDSS: "this receiver setting has no short messages; set receiver to bd21 or bd3",
}


@dataclass
class Settings:
    """The `rdss.*` parameters explain them. All parts share one object, so changes reach them."""

    receiver: str = "bd21"
    interval: float = 0.0
    payload_limit: int = 0
    margin: float = 0.5
    answer_timeout: float = 10.0
    max_tries: int = 3
    queue_limit: int = 1000
    history_limit: int = 10000
    join_timeout: float = 600.0
    max_fix_age: float = 5.0
    channel: int = 2
    acknowledge: bool = False
    confirmed_join_timeout: float = 3600.0

    @property
    def can_transmit(self) -> bool:
        return self.receiver in DIALECTS

    @property
    def acknowledges(self) -> bool:
        return self.acknowledge and self.can_transmit


@dataclass(kw_only=True, eq=False)
class Job:
    """Something that waits for the card's slot."""

    state: State = State.QUEUED
    detail: str = ""
    tries: int = 0
    """Those that failed for a cause that waiting does not mend."""
    deadline: float = math.inf
    """Steady time at which it expires."""


@dataclass(kw_only=True, eq=False)
class Outgoing(Job):
    id: int = 0
    stamp_ns: int = 0
    recipient: int
    data: bytes
    coding: Coding = Coding.MIXED
    express: bool = False
    priority: int = 0
    part: int = 1
    parts: int = 1
    # The rest is for confirmed delivery. The tag is no part of `data`.
    serial: int | None = None
    rounds: int = 0
    """How often it was, or may have been, transmitted."""
    most_rounds: int = 0
    patience: float = 0.0
    answer_by: float = math.inf
    accepted_at: float = 0.0
    """Steady time, as is `answer_by`."""

    @property
    def confirmed(self) -> bool:
        return self.most_rounds > 0

    @property
    def awaits_answer(self) -> bool:
        return self.confirmed and self.state in (State.SENT, State.UNCONFIRMED)

    @property
    def finished(self) -> bool:
        return self.state is not State.QUEUED and not self.awaits_answer


class Incoming(NamedTuple):
    stamp_ns: int
    sender: int
    kind: Kind
    data: bytes
    recipient: int = 0
    detail: str = ""
    id: int = 0
    """0 unless it is in the store."""

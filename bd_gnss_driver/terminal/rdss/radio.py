"""What is known of the card and the beams, and the questions that find it out."""

import math
from typing import NamedTuple

from ...protocol.checksums import frame
from ...protocol.sentences.rdss_bds3 import ICP, ICR, PWI
from ...protocol.sentences.rdss_terminal import BSI, ICA, ICI, ICZ
from .answers import Answer
from .card import USUAL_INTERVAL, Card, bits_for, read_card
from .model import DIALECTS, Inhibit, Settings

BEAMS_VALID = 60.0  # s
MOST_SUBORDINATES = 5000

_ASK_INTERVAL = 2.0  # s
_OWN_DIALECT_ASKS = 3
_BEAM_PATIENCE = 3.0  # s for a first report to come unasked
_CARD_QUESTIONS = {"bd21": ICA(subject=0, frame=0), "bd3": ICR(subject=0, frame=0)}
_BEAM_QUESTIONS = {"bd21": b"CCRMO,BSI,2,5", "bd3": b"CCRMO,PWI,2,5"}


class Beam(NamedTuple):
    number: int
    bds3: bool
    power: float


class _Report(NamedTuple):
    at: float
    beams: tuple[Beam, ...]
    locked: bool


class Radio:
    """Times are steady seconds."""

    def __init__(self, settings: Settings) -> None:
        self.card: Card | None = None
        """The last one named. After a connect it is not relied on until it is named again."""
        self.subordinates: list[int] = []
        self._settings = settings
        self._listed: dict[int, None] = {}
        self._reset(connected=False, now=0.0)

    def _reset(self, *, connected: bool, now: float) -> None:
        self._connected = connected
        self._card_answered = False
        self._refusal = Inhibit.NONE
        # Some units send BSI beside PWI.
        self._reports: dict[type, _Report] = {}
        self._asks = 0
        asks = connected and self._settings.can_transmit
        self._ask_card_at = now if asks else math.inf
        self._ask_beams_at = math.inf

    def on_connect(self, now: float) -> None:
        self._reset(connected=True, now=now)

    def on_disconnect(self, now: float) -> None:
        self._reset(connected=False, now=now)

    def on_card(self, record: ICI | ICP, now: float) -> None:
        card = read_card(record)
        if self._card_answered and self.card is not None and card is None:
            self._ask_card_again(now)
        self.card, self._card_answered = card, True
        if card is not None:
            self._ask_card_at = math.inf
            if not self._reports and self._settings.can_transmit:
                self._ask_beams_at = now + _BEAM_PATIENCE

    def on_beams(self, record: BSI | PWI, now: float) -> None:
        if isinstance(record, BSI):
            powers = enumerate(record.powers, start=1)
            beams = tuple(Beam(number, False, power or 0.0) for number, power in powers)
        else:
            beams = tuple(Beam(each.number, each.bds3, each.power or 0.0) for each in record.beams)
        has_service = isinstance(record, PWI) or record.response_beam != 0
        locked = has_service and any(beam.power for beam in beams)
        self._reports[record.__class__] = _Report(now, beams, locked)
        if locked and self._refusal is Inhibit.NO_BEAM:
            self._refusal = Inhibit.NONE
        if self._settings.can_transmit:
            self._ask_beams_at = now + BEAMS_VALID / 2

    def on_answer(self, answer: Answer, now: float) -> None:
        self._refusal = answer.inhibit
        if answer.inhibit is Inhibit.NO_CARD:
            self._card_answered = False
            self._ask_card_again(now)

    def on_subordinates(self, record: ICZ) -> bool:
        """True once the list is whole."""
        self._listed.update(dict.fromkeys(record.addresses))
        if len(self._listed) < min(record.total or 0, MOST_SUBORDINATES):
            return False
        self.subordinates, self._listed = list(self._listed)[:MOST_SUBORDINATES], {}
        return True

    def ask_subordinates(self) -> bytes:
        self._listed = {}
        return ICA(subject=1, frame=0).encode()

    def _ask_card_again(self, now: float) -> None:
        if self._connected and self._settings.can_transmit:
            self._asks, self._ask_card_at = 0, now + _ASK_INTERVAL

    @property
    def next_question(self) -> float:
        return min(self._ask_card_at, self._ask_beams_at)

    def questions(self, now: float) -> list[bytes]:
        """The frames that are due. None of them transmits."""
        receiver, frames = self._settings.receiver, []
        if now >= self._ask_card_at:
            dialect = receiver
            # A unit that mixes the generations may know only the other one's question.
            if self._asks >= _OWN_DIALECT_ASKS and self._asks % 2 and not self._card_answered:
                dialect = next(each for each in DIALECTS if each != receiver)
            frames.append(_CARD_QUESTIONS[dialect].encode())
            self._asks += 1
            self._ask_card_at = now + _ASK_INTERVAL
        if now >= self._ask_beams_at:
            frames.append(frame(_BEAM_QUESTIONS[receiver]))
            self._ask_beams_at = math.inf
        return frames

    @property
    def interval(self) -> float | None:
        return self._settings.interval or (self.card.interval if self.card else None)

    @property
    def spacing(self) -> float:
        return (self.interval or USUAL_INTERVAL) + self._settings.margin

    @property
    def bits(self) -> int | None:
        if self._settings.payload_limit:
            return bits_for(self._settings.payload_limit)
        return self.card.bits if self.card else None

    def _fresh(self, now: float) -> list[_Report]:
        return [each for each in self._reports.values() if now < each.at + BEAMS_VALID]

    def beams(self, now: float) -> tuple[Beam, ...]:
        return tuple(beam for report in self._fresh(now) for beam in report.beams)

    def next_lapse(self, now: float) -> float:
        """When a report of the beams becomes too old to go by."""
        return min((each.at + BEAMS_VALID for each in self._fresh(now)), default=math.inf)

    def obstacle(self, now: float) -> Inhibit:
        """What rules a request out without trying it."""
        if not self._connected:
            return Inhibit.NOT_CONNECTED
        if self._card_answered and self.card is None:
            return Inhibit.NO_CARD
        overridden = self._settings.interval and self._settings.payload_limit
        if not self._card_answered and not overridden:
            return Inhibit.NO_CARD if self._refusal is Inhibit.NO_CARD else Inhibit.CARD_UNKNOWN
        reports = self._fresh(now)
        if reports and not any(report.locked for report in reports):
            return Inhibit.NO_BEAM
        return Inhibit.NONE

    def inhibit(self, now: float) -> Inhibit:
        """Also the terminal's last refusal, whose end only another try can show."""
        return self.obstacle(now) or self._refusal

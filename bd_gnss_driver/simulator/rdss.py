"""The RDSS side of a simulated terminal, with the control centre's part played too."""

import heapq
import itertools
import math
import random
from collections import deque
from dataclasses import dataclass
from pathlib import Path

from ..navigation._model.timescales import Utc
from ..protocol import Parser, Sentence
from ..protocol.fields import write_time
from ..protocol.sentences import rdss_bds3 as bds3
from ..protocol.sentences import rdss_messages as messages
from ..protocol.sentences.rdss_bds3 import ICP, ICR, PWI, TCI, TCQ, Bds3FKI, Beam
from ..protocol.sentences.rdss_fields import LARGEST_ADDRESS, Coding
from ..protocol.sentences.rdss_messages import CXA, FKI, HZR, TXA, TXR, Receipt
from ..protocol.sentences.rdss_positions import DSA, DWA, DWR, WAA, WBA, TerminalZDA
from ..protocol.sentences.rdss_terminal import BSI, ICA, ICI, ICZ, JMS
from ..protocol.sentences.terminal_commands import RMO
from ..terminal.rdss.card import EXPRESS_BITS, read_card
from .air import POLL_INTERVAL, Air, Packet
from .device import Behaviour, Device
from .scenario import between, option

CARDS = {"bd21": 654321, "bd3": 4654321}
_LEVELS = {"bd21": 3, "bd3": 2}
_DELIVERY_TIME = 0.3  # s
_ADDRESSES_A_SENTENCE = 40
_NO_CARD, _SILENCE, _NO_BEAM, _TOO_EARLY, _NOT_PERMITTED = 5, 3, 4, 1, 6


def _address(text: str) -> int:
    between(0, LARGEST_ADDRESS)(text)
    return int(text)


def _numbers(text: str) -> tuple[int, ...]:
    return tuple(map(_address, filter(None, text.split(","))))


def _spans(text: str) -> tuple[tuple[float, float], ...]:
    pairs = (item.partition(":")[::2] for item in text.split(",") if item)
    seconds = between(0, math.inf)
    return tuple((seconds(start), seconds(length)) for start, length in pairs)


@dataclass(frozen=True)
class RdssOptions:
    card: int | None = option(
        None, _address, "its address; 0 is none; by default 654321 for bd21, 4654321 for bd3"
    )
    interval: float = option(60.0, between(0.01, 3600), "s between the card's transmissions")
    level: int | None = option(
        None, lambda text: int(between(1, 5)(text)), "of the card; by default 3, or 2 for bd3"
    )
    subordinates: tuple[int, ...] = option((), _numbers, "the card's, comma-separated")
    beam_outages: tuple[tuple[float, float], ...] = option(
        (), _spans, "START:LENGTH in seconds without a beam, comma-separated"
    )
    drop_answers: tuple[int, ...] = option(
        (), _numbers, "requests to transmit, counted from 1, whose FKI is lost; comma-separated"
    )
    answer_delay: float = option(0.0, between(0, 3600), "s from a request to its FKI")
    air: str = option("", str, "a folder; terminals that name the same one reach each other")
    air_loss: float = option(
        0.0, between(0, 1), "the share of its messages and reports that is lost, chosen by seed"
    )


class RdssTerminal(Behaviour):
    def __init__(self, profile: str, device: Device, options: RdssOptions) -> None:
        self.address = CARDS[profile] if options.card is None else options.card
        self._air = Air(Path(options.air)) if options.air else None
        self.transmitted: deque[tuple[float, Sentence]] = deque(maxlen=1000)
        """The latest requests that went on the air, with their times."""
        self._device, self._options, self._is_bd3 = device, options, profile == "bd3"
        self._level = options.level or _LEVELS[profile]
        self._parser = Parser()
        self._requests = 0
        self._free_at = 0.0
        self._silent, self._shows_messages = False, True
        self._beam_period, self._beams_at = (1.0, 0.0) if self._is_bd3 else (0.0, math.inf)
        self._air_at = 0.0 if self._air else math.inf
        self.next_event = 0.0
        self._later: list[tuple[float, int, bytes]] = []
        self._order = itertools.count()
        self._received: deque[tuple[Packet, str]] = deque(maxlen=100)
        self._receipts: deque[Packet] = deque(maxlen=100)
        self._chance = random.Random(f"air {device.scenario.seed} {self.address}")

    def _say_at(self, time: float, data: bytes) -> None:
        heapq.heappush(self._later, (time, next(self._order), data))

    def poll(self, now: float) -> bytes:
        if now >= self._beams_at:
            self._say_at(now, self._beams(now))
            self._beams_at = now + (self._beam_period or math.inf)
        if self._air and now >= self._air_at:
            self._air_at = now + POLL_INTERVAL
            for packet in self._air.collect(self.address):
                self._deliver(packet, now)
        output = b""
        while self._later and self._later[0][0] <= now:
            output += heapq.heappop(self._later)[2]
        later = self._later[0][0] if self._later else math.inf
        self.next_event = min(later, self._beams_at, self._air_at)
        return output

    def receive(self, data: bytes, now: float) -> bytes:
        for record in self._parser.feed(data):
            if isinstance(record, TXA | TCQ | DWA | WAA | WBA | CXA | DSA):
                self._request(record, now)
            elif answer := self._obey(record, now):
                self._say_at(now, answer)
        return self.poll(now)

    # What transmits nothing.

    def _obey(self, record: Sentence, now: float) -> bytes:
        if isinstance(record, ICA) and record.subject == 1:
            listed, step = self._options.subordinates, _ADDRESSES_A_SENTENCE
            return b"".join(
                ICZ(total=len(listed), addresses=listed[start : start + step]).encode()
                for start in range(0, len(listed) or 1, step)
            )
        if isinstance(record, ICR if self._is_bd3 else ICA):
            return self._card().encode()
        if isinstance(record, JMS):
            self._silent = bool(record.silent)
            return self._feedback("JMS")
        if isinstance(record, RMO) and record.target in ("BSI", "PWI", "TXR"):
            if record.target == "TXR":
                self._shows_messages = record.mode != 1
            else:
                self._beam_period = max(record.period, 0.1) if record.period else 0.0
                self._beams_at = math.inf if record.mode == 1 else now
            return self._feedback(record.target)
        return b""

    def _card(self) -> ICI | ICP:
        interval, level = (self._options.interval, self._level) if self.address else (0.0, 0)
        if self._is_bd3:
            return ICP(address=self.address, broadcast_address=0, interval=interval, level=level)
        return ICI(
            address=self.address,
            serial=f"{self.address:08d}",
            broadcast_address=0,
            user_class=6 if self.address else 0,
            interval=interval,
            level=level,
            encrypted=False,
            subordinates=len(self._options.subordinates),
        )

    def _has_beam(self, now: float) -> bool:
        return not any(
            start <= now < start + length for start, length in self._options.beam_outages
        )

    def _beams(self, now: float) -> bytes:
        locked = self._has_beam(now)
        if self._is_bd3:
            beams = (Beam(11, True, 45, 44, 0), Beam(16, True, 49, 48, 0)) if locked else ()
            return PWI(time=self._utc.time_of_day, beams=beams).encode()
        powers = tuple(power * locked for power in (0, 0, 4, 0, 2, 0, 0, 0, 0, 0))
        return BSI(
            response_beam=3 * locked, time_difference_beam=5 * locked, powers=powers
        ).encode()

    @property
    def _utc(self) -> Utc:
        latest = self._device.latest
        return latest.utc if latest else Utc(0, 0.0)

    @property
    def _clock(self) -> str:
        return write_time(self._utc.time_of_day)[:6]

    def _feedback(self, command: str, reason: int = 0, wait: int = 0) -> bytes:
        """`reason` is in BDS-3's numbers."""
        done = not reason
        if self._is_bd3:
            name = "TCQ" if command == "TXA" else command
            return Bds3FKI(
                at=self._clock, command=name, done=done, reason=reason, wait=wait
            ).encode()
        inhibit = reason if reason in (_SILENCE, _NO_BEAM) else 0
        return FKI(
            command=command, done=done, period_allowed=True, inhibit=inhibit, wait=wait
        ).encode()

    # What uses the card's slot.

    def _request(self, record: Sentence, now: float) -> None:
        self._requests += 1
        reason = self._why_not(record, now)
        if self._requests not in self._options.drop_answers:
            wait = math.ceil(self._free_at - now) if reason == _TOO_EARLY else 0
            self._say_at(
                now + self._options.answer_delay, self._feedback(record.type, reason, wait)
            )
        if not reason:
            self._free_at = now + self._options.interval
            self.transmitted.append((now, record))
            self._transmit(record, now + _DELIVERY_TIME)

    def _why_not(self, record: Sentence, now: float) -> int:
        card = read_card(self._card())
        if card is None:
            return _NO_CARD
        if self._silent or not self._has_beam(now):
            return _SILENCE if self._silent else _NO_BEAM
        if now < self._free_at:
            return _TOO_EARLY
        if isinstance(record, TXA | TCQ):
            packet = self._packet(record)
            bits = len(packet.content) * (7 if packet.coding == Coding.CHINESE else 4)
            if bits > min(card.bits, EXPRESS_BITS if packet.express else card.bits):
                return _NOT_PERMITTED
        return 0

    def _packet(self, record: TXA | TCQ) -> Packet:
        if isinstance(record, TXA):
            coding, express = messages.coding_of(record.mode), record.normal is False
        else:
            coding, express = bds3.coding_of(record.coding), False
        return Packet(self.address, record.recipient or 0, coding, record.content or "", express)

    def _transmit(self, record: Sentence, arrival: float) -> None:
        if isinstance(record, TXA | TCQ):
            self._route(self._packet(record)._replace(sent_at=self._clock[:4]), arrival)
        elif isinstance(record, WAA):
            place = {name: getattr(record, name) for name in ("latitude", "longitude", "height")}
            report = WAA(
                talker="BD", outgoing=False, address=self.address, time=record.time, **place
            )
            self._report(record.address, report.encode(), arrival)
        elif isinstance(record, WBA):
            self._report(record.recipient, self._located(3, self.address), arrival)
        elif isinstance(record, DWA):
            self._say_at(arrival, self._located(1, self.address, bool(record.emergency)))
        elif isinstance(record, CXA):
            self._say_at(arrival, self._look_up(record))
        elif isinstance(record, DSA) and self._device.latest:
            time, date = self._utc.time_of_day, self._utc.date
            timing = TerminalZDA(source=1, time=time, date=date, accuracy=2, locked=True)
            self._say_at(arrival, timing.encode())

    def _report(self, recipient: int | None, sentence: bytes, arrival: float) -> None:
        if sentence:
            self._route(Packet(self.address, recipient or 0, report=sentence.decode()), arrival)

    def _route(self, packet: Packet, arrival: float) -> None:
        if not packet.received_at and self._chance.random() < self._options.air_loss:
            return
        if packet.recipient == self.address:
            self._deliver(packet, arrival)
        elif self._air:
            self._air.send(packet)

    def _deliver(self, packet: Packet, arrival: float) -> None:
        if packet.received_at:
            self._receipts.append(packet)
            return
        if packet.report:
            output = packet.report.encode()
        else:
            self._received.append((packet, self._clock[:4]))
            output = self._incoming(packet) if self._shows_messages else b""
        # A missed message gets no receipt, and only a query brings it back.
        if packet.missed or not self._has_beam(arrival):
            return
        self._say_at(arrival, output)
        # Radio silence forbids receipts too.
        if not packet.report and not self._silent:
            receipt = Packet(self.address, packet.sender, sent_at=packet.sent_at)
            self._route(receipt._replace(received_at=self._clock[:4]), arrival)

    def _incoming(self, packet: Packet, queried_as: int = 0, sent_at: str | None = None) -> bytes:
        coding = Coding(packet.coding)
        if self._is_bd3 and not queried_as:
            return TCI(
                sender=packet.sender,
                recipient=packet.recipient,
                channel=2,
                sent_at=self._clock,
                coding=bds3.CODINGS[coding],
                data_flag=0,
                content=packet.content,
            ).encode()
        return TXR(
            kind=queried_as or 1 + packet.express,
            sender=packet.sender,
            mode=messages.MODES[coding],
            sent_at=sent_at,
            content=packet.content,
        ).encode()

    def _look_up(self, query: CXA) -> bytes:
        if query.subject == 0:
            known = query.address in self._options.subordinates
            return self._located(2, query.address or 0) * (query.method or 1) if known else b""
        if query.method == 3:
            held = [each for each in self._receipts if each.sender == query.address][-5:]
            receipts = tuple(Receipt(each.sent_at, each.received_at) for each in held)
            return HZR(recipient=query.address, receipts=receipts).encode()
        for packet, time in reversed(self._received):
            if query.method == 1 or packet.sender == query.address:
                return self._incoming(packet, 4 if query.method == 1 else 5, time)
        return b""

    def _located(self, kind: int, address: int, emergency: bool = False) -> bytes:
        """Subordinates ride on the same vehicle."""
        if (measured := self._device.latest) is None:
            return b""
        truth = measured.truth
        return DWR(
            kind=kind,
            address=address,
            time=measured.utc.time_of_day,
            latitude=round(truth.latitude, 4),
            longitude=round(truth.longitude, 4),
            height=round(truth.height),
            height_anomaly=round(measured.geoid_separation),
            coarse=False,
            emergency=emergency,
            ambiguous=False,
            high_altitude=False,
        ).encode()

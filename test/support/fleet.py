"""Boats and a shore station in simulated time, with a lossy sky and kills on both sides.

The terminals here are written from the specification, and share no code with the driver.
"""

import heapq
import itertools
import math
import random
from collections import Counter

from bd_gnss_driver.protocol import Parser
from bd_gnss_driver.terminal.rdss.composing import Confirmation, Draft
from bd_gnss_driver.terminal.rdss.model import Settings, State
from bd_gnss_driver.terminal.rdss.requests import OwnFix, gnss_report
from bd_gnss_driver.terminal.rdss.slot import Moment
from bd_gnss_driver.terminal.rdss.station import Station
from bd_gnss_driver.terminal.rdss.store import Stage, Store

from .lines import nmea
from .rdss import YES, card

INTERVAL, HOUR, SHORE = 60, 3600, 100
_LEVEL, _BYTES = 1, 12
_WRITES = ("save", "add_arrivals", "set_stage", "add_positions", "settle_debt", "owe_answer")


class Killed(BaseException):
    pass


class MortalStore(Store):
    """Real SQLite. The process may die just before or just after a write."""

    def __init__(self, sea):
        super().__init__(None)
        for name in _WRITES:
            setattr(self, name, self._mortal(getattr(self, name), sea))

    @staticmethod
    def _mortal(write, sea):
        def mortal(*arguments):
            sea.maybe_kill()
            result = write(*arguments)
            sea.maybe_kill()
            return result

        return mortal


class Node:
    def __init__(self, sea, address):
        self.sea, self.address, self.store = sea, address, MortalStore(sea)
        self.station, self.boot, self.wake_at = None, 0, math.inf
        self.last_on_air, self.slots, self.kills = -math.inf, Counter(), 0
        self.shown = {}
        """By id, since a kill just after publishing makes the node publish that id again."""

    @property
    def now(self):
        return Moment(self.sea.time, 1.7e9 + self.sea.time, str(self.boot))

    def start(self):
        self.station = Station(self.store, Settings(acknowledge=True))
        self.station.radio.on_connect(self.sea.time)
        self.hear(card(INTERVAL, _LEVEL, self.address))
        if self.address != SHORE:
            fix = OwnFix(0.0, 30.5, 122.25, 3.0)
            self.do(lambda s: s.run_errand(gnss_report(SHORE, 600, lambda: fix), self.now))

    def hear(self, body):
        (record,) = Parser().feed(nmea(body))
        self.do(lambda station: station.on_record(record, 1, self.sea.time))

    def wake(self):
        if self.sea.time == self.wake_at:
            self.do(lambda _station: None)

    def do(self, action):
        """A node that is down misses it."""
        if self.station is None:
            return
        try:
            action(self.station)
            self._step()
        except Killed:
            self.station, self.kills = None, self.kills + 1
            self.boot += self.sea.random.random() < 0.3
            self.sea.later(self.sea.random.choice([0.5, 5, 30, 300]), self.start)

    def _step(self):
        station, sea = self.station, self.sea
        for frame, job in station.step(self.now, active=True):
            if job is not None:
                sea.maybe_kill()
                self._transmit(frame[1:-5].decode().split(","))
                sea.maybe_kill()
                station.transmitter.written(job, sea.time)
        self.shown |= {each.id: each for each in station.inbox.unpublished}
        station.inbox.mark_published()
        wake_at = station.next_event(sea.time, active=True)
        assert wake_at > sea.time, "it would spin"
        if wake_at != self.wake_at and wake_at < math.inf:
            self.wake_at = wake_at
            sea.at(wake_at, self.wake)

    def _transmit(self, fields):
        sea = self.sea
        assert sea.time >= self.last_on_air + INTERVAL, f"{self.address} transmitted early"
        self.last_on_air = sea.time
        if fields[0] == "CCTXA":
            assert len(fields[4]) <= 2 + 2 * _BYTES
            self.slots["answers" if fields[4].startswith("A45E") else "messages"] += 1
            recipient, body = fields[1], f"BDTXR,1,{self.address:07d},2,,{fields[4]}"
        else:
            self.slots["reports"] += 1
            recipient, body = fields[3], f"BDWAA,0,,{self.address:07d},{','.join(fields[4:])}"
        if sea.random.random() >= 0.02:
            sea.later(0.5, lambda: self.hear(YES.replace("TXA", fields[0][2:])))
        if sea.random.random() >= sea.loss:
            sea.later(1, lambda: sea.nodes[int(recipient)].hear(body))


class Sea:
    """Each boat reports every 10 minutes, and has a message confirmed about once in `every` s.

    The shore writes to some boat twice an hour. A third of the messages say the same, and a tenth
    go in three parts.
    """

    def __init__(self, seed, boats=20, loss=0.3, every=HOUR):
        self.random, self.loss, self.every = random.Random(seed), loss, every
        self.time, self.calm = 0.0, False
        self._events, self._order = [], itertools.count()
        self.sent = []
        self.nodes = {SHORE + number: Node(self, SHORE + number) for number in range(boats + 1)}
        self.shore, *self.boats = self.nodes.values()
        for node in self.nodes.values():
            self.later(self.random.uniform(0, 600), node.start)
            self._write_later(node)

    def at(self, time, action):
        heapq.heappush(self._events, (time, next(self._order), action))

    def later(self, seconds, action):
        self.at(self.time + seconds, action)

    def maybe_kill(self):
        if not self.calm and self.random.random() < 0.003:
            raise Killed

    def _write_later(self, node):
        every = HOUR / 2 if node is self.shore else self.every
        self.later(self.random.expovariate(1 / every), lambda: self._write(node))

    def _write(self, node):
        if self.calm:
            return
        recipient = self.random.choice(self.boats) if node is self.shore else self.shore
        kind, number = self.random.random(), f"{len(self.sent):04x}"
        text = "ok" if kind < 1 / 3 else number * 3 if kind > 0.9 else number

        def queue(station):
            draft = Draft(recipient.address, text, split=True)
            parts = station.send(draft, 1, node.now, Confirmation())
            self.sent.append((node, recipient, text, [each.id for each in parts]))

        node.do(queue)
        self._write_later(node)

    def run(self, seconds):
        """After them nobody writes or dies, until each message has ended."""
        self.at(seconds, lambda: setattr(self, "calm", True))
        self._run_until(seconds)
        self.slots = {node: Counter(node.slots) for node in self.nodes.values()}
        while any(not n.station or n.station.outbox.unfinished for n in self.nodes.values()):
            self._run_until(self.time + 600)
        return self

    def _run_until(self, end):
        while self._events[0][0] <= end:
            self.time, _, action = heapq.heappop(self._events)
            action()
        self.time = end

    def check(self):
        """Gives the shares of the messages that were shown whole, and that ended DELIVERED."""
        written, delivered, shown, pieces = Counter(), Counter(), Counter(), Counter()
        for node in self.nodes.values():
            for message in [*node.shown.values(), *node.store.incoming(Stage.PART)]:
                sender, text = message.sender, message.data.decode()
                # A part that was not joined is shown with its tag, which makes it unique.
                (pieces if "^" in text else shown)[sender, node.address, text] += 1
        assert set(pieces.values()) <= {1}, "a part was shown twice"
        for sender, recipient, text, ids in self.sent:
            key = (sender.address, recipient.address, text)
            states = [sender.store.outgoing(number, sender.now).state for number in ids]
            assert set(states) <= {State.DELIVERED, State.UNANSWERED}
            written[key] += 1
            loose = [each for each in pieces if each[:2] == key[:2] and each[2][:4] == text[:4]]
            if loose:
                assert states.count(State.DELIVERED) <= len(loose) and not shown[key], key
            elif len(ids) > 1:
                assert State.DELIVERED not in states or shown[key], key
            delivered[key] += not loose and set(states) == {State.DELIVERED}
        assert not shown - written, "shown twice"
        assert not delivered - shown, "DELIVERED, but the recipient lacks it"
        return shown.total() / written.total(), delivered.total() / written.total()

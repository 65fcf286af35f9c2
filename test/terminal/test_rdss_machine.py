"""Random lives of the outbox: crashes at every step, lost and late answers, and clock jumps.

The terminal here is written from the specification and shares no code with the driver.
"""

import math
import random
from collections import Counter

import pytest

from bd_gnss_driver.protocol import Parser
from bd_gnss_driver.terminal.rdss.composing import Draft
from bd_gnss_driver.terminal.rdss.model import Refused, Settings, State
from bd_gnss_driver.terminal.rdss.slot import Moment
from bd_gnss_driver.terminal.rdss.station import Station
from bd_gnss_driver.terminal.rdss.store import Store
from support.lines import nmea
from support.rdss import NO, YES, card


class Crash(BaseException):
    pass


class FragileStore(Store):
    """Real SQLite. The process may die just before or just after any commit."""

    def __init__(self, world):
        super().__init__(None)
        self._world = world

    def save(self, *arguments):
        self._world.maybe_crash("before a commit")
        if self._world.chance(0.02):
            self._world.seen["a full disk"] += 1
            raise self._failure("is full")
        super().save(*arguments)
        self._world.maybe_crash("after a commit")


class World:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.interval = self.random.choice([1, 5, 60])
        self.time, self.booted_at, self.boot, self.wall_error = 0.0, -100.0, 0, 0.0
        self.calm = False
        self.store = FragileStore(self)
        self.answers = []
        self.on_air, self.last_on_air = Counter(), -math.inf
        self.accepted, self.cancelled, self.final = {}, set(), {}
        self.seen = Counter()
        self.start()

    @property
    def now(self):
        return Moment(self.time - self.booted_at, self.time + self.wall_error, str(self.boot))

    def chance(self, probability):
        return not self.calm and self.random.random() < probability

    def maybe_crash(self, where):
        if self.chance(0.03):
            self.seen[f"a crash {where}"] += 1
            raise Crash

    def start(self):
        self.station = Station(self.store, Settings())
        self.station.radio.on_connect(self.now.steady)
        self.tell(card(self.interval))

    def tell(self, body):
        (record,) = Parser().feed(nmea(body))
        self.station.on_record(record, 0, self.now.steady)

    def restart(self):
        self.time += self.random.choice([0, 0.5, 3, 100])
        if self.chance(0.3):
            self.boot, self.booted_at = self.boot + 1, self.time - self.random.uniform(0, 5000)
            self.seen["a reboot"] += 1
        # What the terminal says while nobody listens is lost; the rest comes soon.
        self.answers = [(min(at, self.time + 4), a) for at, a in self.answers if at > self.time]
        self.start()

    def terminal_takes(self, frame):
        text = bytes.fromhex(frame.split(b",")[4][2:-5].decode()).decode()
        assert self.time >= self.last_on_air + self.interval, f"{text} came early"
        refusals = [NO, "BDFKI,TXA,N,Y,3,0000", "BDFKI,TXA,N,Y,0,0009"]
        answer = self.random.choice(refusals) if self.chance(0.3) else YES
        if answer == YES:
            self.on_air[text] += 1
            assert self.on_air[text] == 1, f"{text} went on the air twice"
            assert text not in self.cancelled
            self.last_on_air = self.time
        if self.chance(0.1):
            self.seen["a lost answer"] += 1
        else:
            late = self.chance(0.1)
            self.seen["a late answer"] += late
            delay = self.random.uniform(10, 14.9) if late else self.random.uniform(0, 2)
            self.answers = sorted([*self.answers, (self.time + delay, answer)])

    def step(self):
        for frame, job in self.station.step(self.now, active=True):
            if job is None:
                continue
            self.maybe_crash("before a write")
            if self.chance(0.05):
                self.station.transmitter.not_written(job, self.now.steady, "unplugged")
            else:
                self.terminal_takes(frame)
                self.maybe_crash("after a write")
                self.station.transmitter.written(job, self.now.steady)
        self.check_the_store()

    def check_the_store(self):
        for message in self.store.outbox_page(0, 1000, False, self.now):
            before = self.final.get(message.id, State.QUEUED)
            settled = before is State.UNCONFIRMED and message.state in (State.SENT, State.FAILED)
            assert before in (State.QUEUED, message.state) or settled
            self.final[message.id] = message.state

    def pass_time(self, seconds):
        end = self.time + seconds
        while True:
            self.step()
            due = self.station.next_event(self.now.steady, active=True) + self.booted_at + 1e-6
            self.time = max(self.time, min([end, due, *(at for at, _ in self.answers)]))
            while self.answers and self.answers[0][0] <= self.time:
                self.tell(self.answers.pop(0)[1])
                self.maybe_crash("after an answer")
            if self.time >= end:
                return

    def act(self):
        choice = self.random.random()
        if choice < 0.35:
            text = f"message {len(self.accepted)}"
            lifetime, priority = self.random.choice([0, 0, 0, 30]), self.random.randrange(3)
            draft = Draft(654321, text, priority=priority, lifetime=lifetime)
            (message,) = self.station.send(draft, 0, self.now)
            self.accepted[message.id] = text
        elif choice < 0.4 and self.accepted:
            cancelled, _ = self.station.cancel([self.random.choice([*self.accepted])], self.now)
            self.cancelled.update(self.accepted[number] for number in cancelled)
        elif choice < 0.5:
            self.wall_error += self.random.choice([-1e6, -50, 50, 1e6])
        else:
            self.pass_time(self.random.expovariate(1 / (self.interval + 3)))
        self.maybe_crash("while idle")

    def live(self):
        for _ in range(100):
            try:
                self.act()
            except Crash:
                self.restart()
            except Refused as error:
                assert "is full" in str(error)
        self.calm = True
        self.pass_time(len(self.accepted) * (self.interval + 20) + 200)


@pytest.mark.parametrize("first_seed", [0, 1000])
def test_never_lost_never_twice_never_early(first_seed):
    seen = Counter()
    for seed in range(first_seed, first_seed + 30):
        world = World(seed)
        world.live()
        assert world.final.keys() == world.accepted.keys(), seed
        for number, text in world.accepted.items():
            state = world.final[number]
            assert state is not State.QUEUED, (seed, text)
            if state is not State.UNCONFIRMED:
                assert world.on_air[text] == (state is State.SENT), (seed, text, state)
            seen[state.name] += 1
        seen += world.seen
    # Five final states, six places to crash, and four other troubles: all must have come up.
    assert len(seen) == 15, seen

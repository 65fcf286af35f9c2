"""Drives on a faulty line, in which the truth of every measurement is known.

Measurement `n` has a height of `n` metres and a heading of `n` tenths of a degree, and its inertial
sample turns at `n` degrees a second. Times are seconds from `START_NS`.
"""

import math
import random
from dataclasses import dataclass, field

from .field_reports import VTG, by_week, chc
from .lines import gga, gst, hdt, rmc
from .solved import headinga, wire

BYTE_TIME = 10 / 460800
GSA = "GNGSA,A,3,05,,,,,,,,,,,,2.0,1.0,1.7,1"
BROKEN_FRAME = b"\xaa\x44\x12\x1c\x2b\x00\x00\x00\x40\x1f"  # It promises 8000 bytes of RANGE.
SENTENCES = {
    "GGA": lambda time, n: gga(time, 4, altitude=10 + n),
    "RMC": lambda time, n: rmc(time),
    "GST": lambda time, n: gst(time),
    "HEADINGA": lambda time, n: headinga(heading=n / 10, seconds=29718 + time),
    "GPCHC": lambda time, n: chc(time, height=n).replace(
        ",75.5,1.0,0.5,0.1,0.2,0.3,", f",{n / 10},0,0,0,0,{n},"
    ),
    "GTIMU": lambda time, n: f"GTIMU,{by_week(time)},0,0,{n},0,0,1,30",
    "HDT": lambda time, n: hdt(n / 10),
    "VTG": lambda time, n: VTG,
    "GSA": lambda time, n: GSA,
}
UNTIMED = ("HDT", "VTG", "GSA")
FEEDS = {"GGA": ["fix"], "HDT": ["heading"], "HEADINGA": ["heading"], "GTIMU": ["sample"]}


@dataclass
class Line:
    name: str
    number: int
    """It is of this measurement."""
    slot: int
    """It is sent in the burst of this measurement, which is a later one for a late sentence."""
    time: float


@dataclass
class Drive:
    """Build it, add faults, and then take its `reads`."""

    rate: int
    menu: list
    """Each entry is a name, every how-manyth measurement has it, and how many bursts late it is."""
    length: int
    seed: int = 0
    stories: list = field(default_factory=list)

    def __post_init__(self):
        self.chance = random.Random(self.seed)
        self.lines = [
            Line(name, slot - late, slot, (slot - late) / self.rate)
            for slot in range(self.length)
            for name, every, late in self.menu
            if slot >= late and (slot - late) % every == 0
        ]
        self._host_steps, self._stalls, self._broken = [], [], []

    def stall(self, at, seconds, piece):
        self._stalls.append((at / self.rate + self.chance.uniform(-0.001, 0.003), seconds, piece))
        self.stories.append(f"a stall of {seconds} s at {at}, in pieces of {piece}")

    def break_frame(self, at):
        self._broken.append(at)
        self.stories.append(f"a broken frame at {at}")

    def lose_lines(self, at, until):
        def is_lost(line):
            return at <= line.slot < until and self.chance.random() < 0.05

        self.lines = [line for line in self.lines if not is_lost(line)]
        self.stories.append(f"lost lines from {at} to {until}")

    def misstate_time(self, at, seconds, name=None):
        timed = (line for line in self.lines if line.slot >= at and line.name not in UNTIMED)
        choices = [line for line, _ in zip(timed, range(3), strict=False)]
        line = next((each for each in choices if each.name == name), self.chance.choice(choices))
        line.time += seconds
        self.stories.append(f"{line.name} {line.number} off by {seconds} s")

    def step_receiver(self, at, seconds):
        for line in self.lines:
            line.time += seconds * (line.number >= at)
        self.stories.append(f"the receiver's clock steps by {seconds} s at {at}")

    def step_host(self, at, seconds):
        self._host_steps.append((at / self.rate - 1e-4, seconds))
        self.stories.append(f"the host's clock steps by {seconds} s at {at}")

    def on_host(self, time):
        return time + sum(step for start, step in self._host_steps if time >= start)

    def measured_at(self, number):
        return self.on_host(number / self.rate)

    def sent(self, topic):
        """Gives the measurements whose best sentence for that topic is on the line."""
        has_ins = any(name == "GPCHC" for name, _, _ in self.menu)
        feeds = {"GPCHC": ["fix", "heading", "sample"]} if has_ins else FEEDS
        return {line.number for line in self.lines if topic in feeds.get(line.name, ())}

    def reads(self):
        """Gives (the host's time, bytes), a line at a time unless a stall has joined them."""
        chance, reads, time, slot = random.Random(self.seed), [], 0.0, None
        for line in self.lines:
            if line.slot != slot:
                slot = line.slot
                time = max(time, slot / self.rate + chance.uniform(0, 0.001))
                reads += [(time, BROKEN_FRAME)] * (slot in self._broken)
            data = wire(SENTENCES[line.name](line.time, line.number))
            reads.append((time, data))
            time += len(data) * BYTE_TIME
        for start, seconds, piece in self._stalls:
            held = b"".join(data for time, data in reads if start <= time < start + seconds)
            count = math.ceil(len(held) / piece)
            drain = [start + seconds + (n + 1) * piece / 2e6 for n in range(count)]
            reads = [
                *(read for read in reads if read[0] < start),
                *((time, held[n * piece : (n + 1) * piece]) for n, time in enumerate(drain)),
                *((max([t, *drain[-1:]]), data) for t, data in reads if t >= start + seconds),
            ]
        return [(self.on_host(time), data) for time, data in reads]


def harmed(drive, published, tolerance):
    """Gives each measurement that is lost, repeated, out of order or wrongly stamped, and how.

    `published` has, for each topic, its (measurement, stamp) pairs in order.
    """
    harm = {}
    for topic, pairs in published.items():
        harm |= dict.fromkeys(drive.sent(topic) - {n for n, _ in pairs}, f"{topic} is lost")
        last = -1
        for number, stamp in pairs:
            error = stamp - drive.measured_at(number)
            if number <= last:
                harm[number] = f"{topic} is repeated or out of order"
            elif not -0.005 <= error <= tolerance:
                harm[number] = f"{topic} is stamped {error:+.3f} s off"
            last = number
    return harm

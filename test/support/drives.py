"""Seeded drives with a known truth, as NMEA, for the doubts."""

import math
import random
from dataclasses import dataclass

from bd_gnss_driver.navigation import Settings, solutions

from .lines import clock, gst, hdt, nmea

NORTH, EAST = 110860.9, 96000.0  # metres in a degree at 30.5 N
START = 8 * 3600 + 15 * 60
_MODES = {0: "N", 1: "A", 2: "D", 4: "R", 5: "F", 9: "D"}


@dataclass
class Moment:
    time: float
    east: float = 0.0
    north: float = 0.0
    up: float = 0.0
    speed: float = 0.0
    course: float = 0.0
    heading: float | None = 0.0
    quality: int = 4
    sigma: float = 0.015
    noise: float = 0.008
    levels: tuple = (45,) * 8
    age: float = 1.0
    is_sent: bool = True
    more: bytes = b""


def bend(time, speed=3.0, radius=30.0):
    angle = speed * time / radius
    east, north = radius * (1 - math.cos(angle)), radius * math.sin(angle)
    return Moment(time, east, north, 0.0, speed, math.degrees(angle), math.degrees(angle))


def lines_of(now, chance, kinds, *, with_sky=True):
    def minutes(degrees, digits):
        return f"{int(degrees):0{digits}d}{degrees % 1 * 60:010.7f}"

    north, east, up = (each + chance.gauss(0, now.noise) for each in (now.north, now.east, now.up))
    place = f"{minutes(30.5 + north / NORTH, 2)},N,{minutes(114.25 + east / EAST, 3)},E"
    time, knots = clock(now.time), abs(now.speed + chance.gauss(0, 0.02)) * 3600 / 1852
    status = "A" if now.quality else "V"
    views = [
        f"{prn:02d},40,{prn * 40:03d},{level or ''}" for prn, level in enumerate(now.levels, 1)
    ]
    bodies = {
        "GGA": [f"GNGGA,{time},{place},{now.quality},08,1.0,{50 + up:.3f},M,-10.0,M,{now.age},1"],
        "RMC": [
            f"GNRMC,{time},{status},{place},{knots:.3f},{now.course % 360:.2f},150625,,,"
            + _MODES[now.quality]
        ],
        "GST": [gst(now.time, north=now.sigma, east=now.sigma, up=2 * now.sigma)],
        "HDT": [hdt("" if now.heading is None else f"{now.heading % 360:.2f}")],
        "GSV": [f"GPGSV,2,{n + 1},08,{','.join(views[4 * n :][:4])},1" for n in (0, 1) if with_sky],
    }
    return nmea(*(body for kind in kinds.split() for body in bodies[kind])) + now.more


def epochs(change=None, *, path=bend, rate=5, seconds=30, kinds="GGA RMC GST HDT GSV", seed=7):
    """Gives each epoch's time and bytes. `change` alters a moment in place."""
    chance = random.Random(seed)
    for count in range(round(seconds * rate)):
        now = path(count / rate)
        if change:
            change(now)
        if now.is_sent:
            yield now.time, lines_of(now, chance, kinds, with_sky=count % rate == 0)


def drive(*arguments, **options):
    return b"".join(data for _, data in epochs(*arguments, **options))


def between(start, end=math.inf, *, add=None, **values):
    """Gives a change that sets and adds values for a while."""

    def change(now):
        if start <= now.time < end:
            vars(now).update(values)
            vars(now).update(
                {name: getattr(now, name) + step for name, step in (add or {}).items()}
            )

    return change


def doubted(log, **settings):
    """Gives each doubt's first and last second."""
    spans = {}
    for solution in solutions([log], Settings(**settings)):
        for name in solution.doubts:
            time = round(solution.time_of_day - START, 2)
            spans[name] = (spans.get(name, (time,))[0], time)
    return spans


def turning_chc(gain=1.0, jump=0.0):
    """A unit at 10 Hz that turns right at 20 degrees a second, which is negative about z."""
    return nmea(
        *(
            f"GPCHC,2371,{29718 + n / 10:.2f},{(2 * n + jump * (n >= 100)) % 360:.2f},0,0,0,0,"
            f"{-20 * gain:.2f},0,0,1.0,30.5,114.25,40.0,0,0,0,0,25,24,42,1,0000"
            for n in range(120)
        )
    )

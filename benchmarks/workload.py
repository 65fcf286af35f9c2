"""The benchmark's epochs: 13 sentences under a sky that keeps changing, one GPCHC, and UBX."""

import random
import struct
from functools import reduce
from itertools import accumulate
from operator import xor

_STEPS = 10**7  # of latitude in a minute of arc


def _line(body: str) -> bytes:
    return b"$%s*%02X\r\n" % (body.encode(), reduce(xor, body.encode()))


def epoch(number: int, rate: float) -> bytes:
    """The latitude holds `number`, so a subscriber can tell which epoch it has."""
    chance = random.Random(number)
    minutes, seconds = divmod(number / rate, 60)
    time = f"{8 + int(minutes) // 60:02d}{int(minutes) % 60:02d}{seconds:06.3f}"
    place = f"3030.{number:07d},N,11415.{chance.randrange(_STEPS):07d},E"
    knots, course = f"{chance.uniform(5, 15):.3f}", f"{chance.uniform(0, 359):.2f}"
    sigmas = ",".join(f"{chance.uniform(0.01, 0.02):.3f}" for _ in range(3))
    bodies = [
        f"GNGGA,{time},{place},4,20,0.7,{chance.uniform(40, 60):.3f},M,-13.500,M,1.0,0001",
        f"GNRMC,{time},A,{place},{knots},{course},150625,,,R,V",
        f"GNGST,{time},0.5,0.020,0.012,{chance.uniform(0, 179):.1f},{sigmas}",
        f"GNVTG,{course},T,,M,{knots},N,{float(knots) * 1.852:.3f},K,D",
        f"GNHDT,{chance.uniform(0, 359):.3f},T",
    ]
    for talker, system_id, highest in (("GP", 1, 32), ("GB", 4, 60)):
        prns = sorted(chance.sample(range(1, highest + 1), 11))
        used = ",".join(f"{prn:02d}" for prn in prns[:10])
        dops = ",".join(f"{chance.uniform(0.6, 2):.1f}" for _ in range(3))
        bodies.append(f"GNGSA,A,3,{used},,,{dops},{system_id}")
        for part in range(3):
            views = ",".join(
                f"{prn:02d},{chance.randrange(5, 90):02d},{chance.randrange(360):03d},"
                f"{chance.randrange(25, 52)}"
                for prn in prns[4 * part : 4 * part + 4]
            )
            bodies.append(f"{talker}GSV,3,{part + 1},11,{views},1")
    return b"".join(map(_line, bodies))


def inertial_epoch(number: int, rate: float) -> bytes:
    chance = random.Random(number)

    def noise(count: int, size: float, decimals: int) -> str:
        return ",".join(f"{chance.uniform(-size, size):.{decimals}f}" for _ in range(count))

    return _line(
        f"GPCHC,2371,{28818 + number / rate:.3f},{chance.uniform(0, 359):.2f},{noise(5, 3, 2)},"
        f"{noise(2, 0.1, 4)},{chance.uniform(0.9, 1.1):.4f},{30.5 + number / 60 / _STEPS:.11f},"
        f"{chance.uniform(114, 115):.8f},{chance.uniform(40, 60):.2f},{noise(3, 5, 3)},"
        f"{chance.uniform(0, 7):.3f},25,24,42,1,0000"
    )


def _ubx(number: int, body: bytes) -> bytes:
    summed = struct.pack("<BBH", 1, number, len(body)) + body
    return b"\xb5\x62" + summed + bytes([sum(summed) % 256, sum(accumulate(summed)) % 256])


def ublox_frames(number: int, rate: float) -> list[bytes]:
    """A moving-base rover's PVT, HPPOSLLH, COV, DOP, RELPOSNED and EOE, and SAT once a second."""
    chance, milliseconds = random.Random(number), round(number / rate * 1000)
    week = struct.pack("<I", 28_818_000 + milliseconds)
    minutes, rest = divmod(milliseconds, 60_000)
    clock = (2025, 6, 15, 8 + minutes // 60, minutes % 60, rest // 1000, 7, 20, rest % 1000 * 10**6)
    latitude, fine = divmod(30_500_000_000 + round(number * 1e9 / 60 / _STEPS), 100)
    height = chance.randrange(40_000, 60_000)
    place = struct.pack("<4i", 1_142_500_000, latitude, height, height + 13_500)
    motion = [chance.randrange(5000) for _ in range(5)]
    pvt = week + struct.pack("<H6BIi4B", *clock, 3, 0x83, 0, 22) + place
    pvt += struct.pack("<II5iIIHH12x", 14, 20, *motion, 50, 100_000, 120, 4)
    variances = [chance.uniform(1e-4, 2e-4) * each for each in (1, 0.1, 0.1, 1, 0.1, 3) * 2]
    vector = (80, 60, 1, 100, chance.randrange(36_000_000), 100, 100, 100, 100, 40_000, 0x137)
    frames = [
        _ubx(0x07, pvt),
        _ubx(0x14, bytes(4) + week + place + struct.pack("<4bII", 0, fine, 0, 0, 141, 203)),
        _ubx(0x36, week + struct.pack("<3B9x12f", 0, 1, 1, *variances)),
        _ubx(0x04, week + struct.pack("<7H", *(chance.randrange(60, 200) for _ in range(7)))),
        _ubx(0x3C, b"\1\0\0\0" + week + struct.pack("<5i8x5I4xI", *vector)),
    ]
    if milliseconds % 1000 == 0:
        sky = b"".join(
            struct.pack("<3BbhhI", system, prn, chance.randrange(25, 52), 40, 7 * prn, 0, 0x1F)
            for system in (0, 3)
            for prn in range(1, 12)
        )
        frames.append(_ubx(0x35, week + bytes([1, 22, 0, 0]) + sky))
    return [*frames, _ubx(0x61, week)]


def ublox_epoch(number: int, rate: float) -> bytes:
    return b"".join(ublox_frames(number, rate))


def number_of(latitude: float) -> int:
    return round((latitude - 30.5) * 60 * _STEPS)

"""Prints the table of docs/doubts.md: the smallest jump that is caught, and the false alarms.

Run it from the checkout with `PYTHONPATH=test python -m benchmarks.doubt_sizes`.
"""

import math
import random
from collections.abc import Callable, Iterator

from bd_gnss_driver.navigation import Settings, solutions
from support.drives import Moment, bend, epochs

# These are each quality's GGA code and stated sigma in metres.
_QUALITIES = {
    "single": (1, 1.5),
    "sbas": (9, 0.8),
    "differential": (2, 0.4),
    "rtk_float": (5, 0.2),
    "rtk_fixed": (4, 0.015),
}
# The error wanders by the stated sigma with this time constant, and a fifth of it is white noise.
_WANDER, _WHITE = 60.0, 0.2
_TRIALS, _CAUGHT = 100, 95
_STEPS_BETWEEN_JUMPS, _STEPS_TO_SETTLE = 60, 100
_HOUR = 3600


def _receiver(quality: str, rate: int, jump: float) -> Callable[[Moment], None]:
    code, sigma = _QUALITIES[quality]
    chance, error, offset, count = random.Random(1), 0j, 0j, -_STEPS_TO_SETTLE
    kept = math.exp(-1 / rate / _WANDER)

    def change(now: Moment) -> None:
        nonlocal error, offset, count
        push = complex(chance.gauss(0, sigma), chance.gauss(0, sigma))
        error = kept * error + math.sqrt(1 - kept * kept) * push
        if count >= 0 and not count % _STEPS_BETWEEN_JUMPS:
            offset += jump * 1j ** chance.uniform(0, 4)
        count += 1
        now.quality, now.sigma, now.noise = code, sigma, _WHITE * sigma
        now.east += (error + offset).real
        now.north += (error + offset).imag

    return change


def _alarms(quality: str, rate: int, jump: float, count: int) -> Iterator[int]:
    """Gives the numbers of the doubted epochs. With no hold, only a jump's own epoch is one."""
    change = _receiver(quality, rate, jump)
    log = epochs(change, path=bend, rate=rate, seconds=count / rate, kinds="GGA RMC GST")
    found = solutions((data for _, data in log), Settings(doubt_hold=0))
    return (number for number, each in enumerate(found) if each.doubts)


def _smallest_jump(quality: str, rate: int) -> float:
    count = _STEPS_TO_SETTLE + _TRIALS * _STEPS_BETWEEN_JUMPS
    jumps = set(range(_STEPS_TO_SETTLE, count, _STEPS_BETWEEN_JUMPS))
    missed, caught = 0.05, 12.8
    while caught > 1.05 * missed:
        size = math.sqrt(missed * caught)
        if len(jumps.intersection(_alarms(quality, rate, size, count))) >= _CAUGHT:
            caught = size
        else:
            missed = size
    return caught


def main() -> None:
    print("| Quality | Stated sigma | At 1 Hz | At 10 Hz | False alarms an hour, at 1 and 10 Hz |")
    print("|---|---|---|---|---|")
    for quality, (_, sigma) in _QUALITIES.items():
        sizes = " | ".join(f"{_smallest_jump(quality, rate):.2g} m" for rate in (1, 10))
        false = (len(list(_alarms(quality, rate, 0.0, _HOUR * rate))) for rate in (1, 10))
        print(
            f"| `{quality}` | {sigma} m | {sizes} | {' and '.join(map(str, false))} |", flush=True
        )


if __name__ == "__main__":
    main()

"""`decode --solutions`, `bag`, `compare` and `extract` on a log, and on one ten times as long."""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

COMMAND = (sys.executable, "-m", "bd_gnss_driver.cli")
STORED = "raw,fix,vel,heading,solution"
# Each with its share of the hours: the second has far more records a second.
LOGS = {
    "NMEA at 10 Hz": (1.0, ("--rate", 10)),
    "Binary GNSS/INS at 50 Hz": (0.1, ("--profile", "novatel_ins", "--rate", 50)),
}


def cost(*arguments: object) -> tuple[float, float]:
    """Seconds of CPU, and megabytes at the peak."""
    process = subprocess.Popen(
        [*COMMAND, *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"bd-gnss {arguments[0]} failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def compare(
    command: Callable[[Path], tuple[float, float]], short: Path, long: Path, seconds: float
) -> str:
    """The short log runs again and again beside the long one, so both meet the same machine."""
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(command, long)
        runs = [command(short)]
        while not running.done():
            runs.append(command(short))
    long_time, long_memory = running.result()
    short_time, short_memory = map(statistics.mean, zip(*runs, strict=True))
    return (
        f"time {long_time / short_time:.1f}x ({short_time:.0f} to {long_time:.0f} s; "
        f"must reach 11), memory {long_memory / short_memory:.2f}x "
        f"({short_memory:.0f} to {long_memory:.0f} MB; must reach 1.1), "
        f"{long_time / seconds * 100:.1f} ms for a second of log"
    )


def decode(log: Path) -> tuple[float, float]:
    return cost("decode", "--solutions", log)


def bag(log: Path) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as scratch:
        return cost("bag", log, Path(scratch, "bag"))


def compare_with_bag(log: Path) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as scratch:
        return cost("compare", log, log.with_suffix(".bag"), "-o", Path(scratch, "plot.png"))


def extract(log: Path) -> tuple[float, float]:
    return cost("extract", log.with_suffix(".bag"), "-o", "-")


COMMANDS = {
    "decode --solutions": decode,
    "bag": bag,
    "compare": compare_with_bag,
    "extract": extract,
}


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("--hours", type=float, default=1.0, help="of the shorter log")
    arguments.add_argument("--only", nargs="+", choices=COMMANDS, default=list(COMMANDS))
    chosen = arguments.parse_args()
    seconds = chosen.hours * 3600
    for name, (share, options) in LOGS.items():
        with tempfile.TemporaryDirectory() as scratch:
            short, long, length = Path(scratch, "short"), Path(scratch, "long"), seconds * share
            for log, duration in ((short, length), (long, 10 * length)):
                cost("simulate", *options, "--duration", duration, "--output", log)
                cost("bag", log, log.with_suffix(".bag"), "--topics", STORED)
            for command in chosen.only:
                ratios = compare(COMMANDS[command], short, long, length)
                print(f"{name}, {command}: {ratios}", flush=True)


if __name__ == "__main__":
    main()

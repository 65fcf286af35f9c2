"""`decode --solutions` and `bag` on a log, and on one ten times as long."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

COMMAND = (sys.executable, "-m", "bd_gnss_driver.cli")
RATE = 10


def cost(*arguments: object) -> tuple[float, float]:
    """Seconds of CPU, and megabytes at the peak."""
    process = subprocess.Popen(
        [*COMMAND, *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"bd-gnss {arguments[0]} failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("--hours", type=float, default=1.0, help="of the shorter log")
    seconds = arguments.parse_args().hours * 3600
    costs: dict[str, list[tuple[float, float]]] = {"decode --solutions": [], "bag": []}
    with tempfile.TemporaryDirectory() as scratch:
        log, bag = Path(scratch, "drive.nmea"), Path(scratch, "bag")
        for duration in (seconds, 10 * seconds):
            cost("simulate", "--rate", RATE, "--duration", duration, "--output", log)
            costs["decode --solutions"].append(cost("decode", "--solutions", log))
            costs["bag"].append(cost("bag", log, bag))
            log.unlink()
            shutil.rmtree(bag)
    for name, ((short_time, short_memory), (long_time, long_memory)) in costs.items():
        print(
            f"{name}: time {long_time / short_time:.1f}x ({short_time:.0f} to {long_time:.0f} s; "
            f"must reach 11), memory {long_memory / short_memory:.2f}x "
            f"({short_memory:.0f} to {long_memory:.0f} MB; must reach 1.1)"
        )


if __name__ == "__main__":
    main()

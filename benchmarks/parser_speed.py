"""Parser.feed beside pynmea2 and pynmeagps, on the same sentences in one run."""

import os
import statistics
import time
from collections.abc import Callable
from pathlib import Path

import pynmea2
from pynmeagps import NMEAReader

from bd_gnss_driver.protocol import Parser

from .workload import epoch

CHUNK = 4096
ROUNDS = 9
TURN = 500  # sentences


def ours(lines: list[bytes]) -> Callable[[], None]:
    stream = b"".join(lines)
    chunks = [stream[at : at + CHUNK] for at in range(0, len(stream), CHUNK)]

    parser = Parser()

    def run() -> None:
        for chunk in chunks:
            parser.feed(chunk)

    return run


def with_pynmea2(lines: list[bytes]) -> Callable[[], None]:
    def run() -> None:
        for line in lines:
            sentence = pynmea2.parse(line.decode(), check=True)
            for field in sentence.fields:
                getattr(sentence, field[1])

    return run


def with_pynmeagps(lines: list[bytes]) -> Callable[[], None]:
    def run() -> None:
        for line in lines:
            NMEAReader.parse(line)

    return run


def capture_lines(folder: Path) -> list[bytes]:
    """The lines that all three parsers accept. One that only we read would not be a comparison."""
    lines = []
    for log in sorted(folder.glob("gpsd/*.log")):
        for record in Parser().feed(log.read_bytes()):
            line = (record.wire or b"") + b"\r\n"
            try:
                with_pynmea2([line])()
                with_pynmeagps([line])()
            except Exception:
                continue
            lines.append(line)
    return lines


def compare(title: str, lines: list[bytes]) -> None:
    """The parsers take short turns, since a shared machine changes its pace within seconds."""
    makers = {"ours": ours, "pynmea2": with_pynmea2, "pynmeagps": with_pynmeagps}
    cost = dict.fromkeys(makers, 0.0)
    for first in range(0, len(lines), TURN):
        runs = {name: make(lines[first : first + TURN]) for name, make in makers.items()}
        times: dict[str, list[float]] = {name: [] for name in runs}
        for _ in range(ROUNDS):
            for name, run in runs.items():
                start = time.process_time()
                run()
                times[name].append(time.process_time() - start)
        for name in runs:
            cost[name] += statistics.median(times[name]) / len(lines) * 1e6
    print(
        f"Parser, {title} ({len(lines)} sentences): {cost['ours']:.1f} us a sentence, "
        f"{cost['pynmea2'] / cost['ours']:.2f}x pynmea2 (must reach 3, aim 5), "
        f"{cost['pynmeagps'] / cost['ours']:.1f}x pynmeagps"
    )


def main() -> None:
    stream = b"".join(epoch(number, 50) for number in range(500))
    compare(f"epochs of {len(stream) // 500} bytes", stream.splitlines(keepends=True))
    if folder := os.environ.get("BD_GNSS_CAPTURES"):
        compare("real captures", capture_lines(Path(folder)))
    else:
        print("Parser, real captures: skipped, since BD_GNSS_CAPTURES is not set")


if __name__ == "__main__":
    main()

"""Parser.feed beside pynmea2, pynmeagps and pyubx2, and binary logs beside their text."""

import importlib.util
import os
import random
import statistics
import time
from collections.abc import Callable, Mapping
from pathlib import Path

import pynmea2
from pynmeagps import NMEAReader
from pyubx2 import UBXReader

from bd_gnss_driver.protocol import Parser
from bd_gnss_driver.protocol.log_forms import LOGS

from .workload import epoch, ublox_frames

CHUNK = 4096
ROUNDS = 9
TURN = 500  # sentences; more than the parser remembers, so that no round profits from the last

Maker = Callable[[list[bytes]], Callable[[], None]]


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


def costs(work: Mapping[str, tuple[Maker, list[bytes]]]) -> dict[str, float]:
    """Microseconds for each piece. The parsers take short turns, since a shared machine changes
    its pace within seconds.
    """
    count = min(len(pieces) for _, pieces in work.values()) // TURN * TURN
    cost = dict.fromkeys(work, 0.0)
    for first in range(0, count, TURN):
        runs = {name: make(pieces[first : first + TURN]) for name, (make, pieces) in work.items()}
        times: dict[str, list[float]] = {name: [] for name in runs}
        for _ in range(ROUNDS):
            for name, run in runs.items():
                start = time.process_time()
                run()
                times[name].append(time.process_time() - start)
        for name in runs:
            cost[name] += statistics.median(times[name]) / count * 1e6
    return cost


def compare(title: str, lines: list[bytes]) -> None:
    makers = {"ours": ours, "pynmea2": with_pynmea2, "pynmeagps": with_pynmeagps}
    cost = costs({name: (make, lines) for name, make in makers.items()})
    print(
        f"Parser, {title}: {cost['ours']:.1f} us a sentence, "
        f"{cost['pynmea2'] / cost['ours']:.2f}x pynmea2 (must reach 4, aim 6), "
        f"{cost['pynmeagps'] / cost['ours']:.1f}x pynmeagps"
    )


def with_pyunigps(frames: list[bytes]) -> Callable[[], None]:
    from pyunigps import UNIReader

    def run() -> None:
        for frame in frames:
            UNIReader.parse(frame)

    return run


def with_edie(frames: list[bytes]) -> Callable[[], None]:
    """NovAtel's own decoder, in C++. It makes Python values only of the fields that are read."""
    from novatel_edie.oem import Parser as EdieParser

    parser = EdieParser()

    def run() -> None:
        decoded = 0
        for first in range(0, len(frames), 25):
            parser.write(b"".join(frames[first : first + 25]))
            decoded += sum(1 for message in parser if message.to_dict())
        assert decoded == len(frames)

    return run


def logs(name: str) -> list[bytes]:
    """The sample of that log, with as many digits as a receiver writes, at 100 Hz."""
    form, chance = LOGS[name], random.Random(0)
    (sample,) = Parser().feed(next(iter(form.forms.values())).layout.sample.encode())
    fields = {key: value for key, value in sample.as_dict().items() if key != "type"}
    reals = [key for key, value in fields.items() if isinstance(value, float) and key != "idle"]
    return [
        form(
            **fields
            | {key: round(fields[key] * chance.uniform(0.9, 1), 9) for key in reals}
            | {"seconds": 1000 + number / 100}
        ).encode()
        for number in range(2 * TURN)
    ]


def compare_forms(name: str, library: str, other: Maker) -> None:
    frames = logs(name + "B")
    work: dict[str, tuple[Maker, list[bytes]]] = {
        "binary": (ours, frames),
        "text": (ours, logs(name + "A")),
    }
    if importlib.util.find_spec(library):
        work[library] = (other, frames)
    cost = costs(work)
    beside = (
        f"{cost[library] / cost['binary']:.1f}x {library}"
        if library in cost
        else f"{library} is not installed"
    )
    print(
        f"Parser, {name}B: {cost['binary']:.1f} us a log, "
        f"{cost['text'] / cost['binary']:.1f}x its text form (must exceed 1), {beside}"
    )


def with_pyubx2(frames: list[bytes]) -> Callable[[], None]:
    def run() -> None:
        for frame in frames:
            UBXReader.parse(frame)

    return run


def capture_frames(folder: Path) -> list[bytes]:
    """Every eighth of the UBX frames that we decode. Skipping one would not be a comparison."""
    logs = sorted(folder.glob("binary/*.ubx"))
    records = (each for log in logs for each in Parser().feed(log.read_bytes()))
    wires = [each.wire or b"" for each in records if each.type != "unknown"]
    return [wire for wire in wires if wire.startswith(b"\xb5")][::8]


def compare_ubx(title: str, frames: list[bytes]) -> None:
    cost = costs({"ours": (ours, frames), "pyubx2": (with_pyubx2, frames)})
    print(
        f"Parser, UBX {title}: {cost['ours']:.1f} us a message, "
        f"{cost['pyubx2'] / cost['ours']:.1f}x pyubx2 (must reach 10)"
    )


def main() -> None:
    stream = b"".join(epoch(number, 50) for number in range(500))
    compare(f"epochs of {len(stream) // 500} bytes", stream.splitlines(keepends=True))
    compare_ubx("epochs", [frame for number in range(200) for frame in ublox_frames(number, 10)])
    if folder := os.environ.get("BD_GNSS_CAPTURES"):
        compare("real captures", capture_lines(Path(folder)))
        compare_ubx("captures", capture_frames(Path(folder)))
    else:
        print("Parser, real captures: skipped, since BD_GNSS_CAPTURES is not set")
    for name in ("INSPVAX", "INSPVAS", "RAWIMUSX"):
        compare_forms(name, "novatel_edie", with_edie)
    compare_forms("BESTNAV", "pyunigps", with_pyunigps)


if __name__ == "__main__":
    main()

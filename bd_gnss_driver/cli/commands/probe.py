"""Find a receiver's baud rate, sentences and dialect, and print a parameter file for it.

With no port it lists the serial devices and opens none. It writes nothing without --query.
The findings are comments, so the output is itself the parameter file.
"""

import argparse
import json
import sys
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import CommandError, positive_number

if TYPE_CHECKING:
    from ...protocol import Parser, Sentence
    from ...transport.base import Transport

_STABLE_FOLDERS = (Path("/dev/serial/by-id"), Path("/dev/serial/by-path"))
_MOST_NAMES = 100


def baud_rate(text: str) -> int:
    if not (text.isascii() and text.isdigit() and 0 < int(text) <= 12_000_000):
        raise argparse.ArgumentTypeError(f"{text!r} is not a baud rate from 1 to 12000000")
    return int(text)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "port",
        nargs="?",
        metavar="PORT",
        help="a serial device, tcp://host:port or udp://host:port",
    )
    parser.add_argument("--baud", type=baud_rate, help="try only this rate")
    parser.add_argument(
        "--duration", type=positive_number, default=3.0, metavar="S", help="to listen (default: 3)"
    )
    parser.add_argument(
        "--query",
        action="store_true",
        help="also ask for the version or the card in each dialect; this changes nothing in the "
        "receiver and transmits nothing, and finds one that speaks only when asked",
    )


def run(options: argparse.Namespace) -> int:
    if options.port is None:
        print("\n".join(describe_devices()))
        return 0
    line = _transport(options.port, options.baud)
    line.open()
    try:
        print("\n".join(_examine(line, options)))
    finally:
        line.close()
    return 0


def describe_devices(folders: tuple[Path, ...] = _STABLE_FOLDERS) -> list[str]:
    from serial.tools.list_ports import comports

    about = {each.device: each.description for each in comports()}
    stable: dict[str, list[Path]] = {}
    for link in (link for folder in folders for link in sorted(folder.glob("*"))):
        stable.setdefault(str(link.resolve()), []).append(link)
    lines = []
    for device in sorted({*about, *stable}):
        description = about.get(device, "n/a")
        lines.append(device if description == "n/a" else f"{device}  {description!a}")
        lines += [f"  {link}" for link in stable.get(device, ())]
    if not lines:
        return ["No serial device found. Plug the receiver in; `dmesg` shows what the kernel saw."]
    hint = " The indented names stay the same after a replug." if stable else ""
    return [*lines, f"Run `bd-gnss probe PORT` on one of them.{hint}"]


def _transport(port: str, baud: int | None) -> "Transport":
    from ...transport.network import TcpTransport, UdpTransport
    from ...transport.serial_port import SerialTransport

    scheme, separator, address = port.partition("://")
    if not separator:
        return SerialTransport(port, baud or 115200)
    try:
        if scheme not in ("tcp", "udp"):
            raise ValueError("it must be a serial device, or start with tcp:// or udp://")
        return (TcpTransport if scheme == "tcp" else UdpTransport)(address)
    except ValueError as error:
        raise CommandError(f"the port is {port!r}: {error}") from None


def _examine(line: "Transport", options: argparse.Namespace) -> list[str]:
    from ...protocol import Cause, Parser
    from ...terminal.dialects import DIALECTS
    from ...transport.base import NotWritten, PortError
    from ...transport.baud import COMMON_BAUDS, find_baud

    queries = dict.fromkeys(each.query for each in DIALECTS.values())
    # The line end closes whatever noise a wrong rate has left in the receiver's input.
    question = b"\r\n" + b"".join(queries) if options.query else b""
    findings, parser = _Findings(), Parser()
    if line.baud and not options.baud:
        found = find_baud(line, COMMON_BAUDS)
        if found is None and question:
            found = find_baud(line, COMMON_BAUDS, question=question)
        if found is None:
            raise CommandError(_nothing_from(line.name, "at any common baud rate", options.query))
        for record in parser.feed(found.data):
            findings.identifier.feed(record.wire or b"")
    end, size = time.monotonic() + options.duration, 0
    try:
        while (left := end - time.monotonic()) > 0:
            # A UDP port can be asked only once it has sent something.
            with suppress(NotWritten):
                if question:
                    line.write(question)
                    question = b""
            size += len(data := line.read(left))
            findings.add(parser.feed(data))
    except PortError as error:
        if not parser.sentences:
            raise
        print(f"bd-gnss: {error}; this is what came before", file=sys.stderr)
    if parser.damage[Cause.NO_CHECKSUM] > 1 and not parser.sentences:
        raise CommandError(f"the sentences from {line.name} have no checksum: see require_checksum")
    if not parser.sentences:
        raise CommandError(_nothing_from(line.name, f"in {size} bytes", options.query))
    return findings.describe(line, parser, size / options.duration, options)


def _nothing_from(name: str, where: str, queried: bool) -> str:
    advice = "" if queried else " A terminal that speaks only when asked needs --query."
    return (
        f"no sentence came from {name} {where}. Check the power, that the receiver's TX goes to "
        f"this RX, and that its NMEA output is on.{advice}"
    )


class _Findings:
    def __init__(self) -> None:
        from ...terminal.identify import Identifier
        from ...terminal.survey import Survey

        self.identifier, self._survey = Identifier(), Survey()
        self._counts: Counter[str] = Counter()

    def add(self, records: list["Sentence"]) -> None:
        for record in records:
            self.identifier.feed(record.wire or b"")
            self._survey.feed(record)
            name = record.type.replace(",", "")
            name = getattr(record, "address", name) if name == "unknown" else name
            if name in self._counts or len(self._counts) < _MOST_NAMES:
                self._counts[name] += 1

    def describe(
        self, line: "Transport", parser: "Parser", flow: float, options: argparse.Namespace
    ) -> list[str]:
        survey, clue = self._survey, self.identifier.clue
        rate, notes = survey.rate_hz, []
        if line.baud:
            notes.append(f"Baud rate: {line.baud}, {min(flow * 10 / line.baud, 1):.0%} in use")
        notes.append(f"Epochs: {rate:.3g} Hz" if rate else "Epochs: too few to tell their rate")
        if survey.systems:
            notes.append(f"Constellations: {', '.join(sorted(survey.systems))}")
        notes.append(f"Sentences ({sum(parser.damage.values())} damaged):")
        for name, count in self._counts.items():
            turns = sum(name in each.names for each in survey.cycles)
            if rate and turns > 1:
                notes.append(f"  {name:<12} {rate * turns / len(survey.cycles):.2g} Hz")
            else:
                notes.append(f"  {name:<12} {count} in {options.duration:g} s")
        if clue:
            notes.append(f"Dialect: probably {clue.dialect}, from {clue.reason}")
        else:
            notes.append("Dialect: not known" + ("" if options.query else "; --query may tell"))
        values = {
            "port": _stable_name(line.name),
            **({"baud": line.baud} if line.baud else {}),
            "receiver": clue.dialect if clue else "generic",
        }
        return [
            *(f"# {note}" for note in notes),
            "/**:",
            "  ros__parameters:",
            *(
                f"    {key}: {json.dumps(value, ensure_ascii=False)}"
                for key, value in values.items()
            ),
        ]


def _stable_name(port: str) -> str:
    if not port.startswith("/dev/tty"):
        return port
    links = sorted(_STABLE_FOLDERS[0].glob("*"))
    return next((str(link) for link in links if link.resolve() == Path(port).resolve()), port)

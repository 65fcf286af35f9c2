"""Find a receiver's baud rate, sentences and dialect, and print a parameter file for it.

With no port it lists the serial devices and opens none. It writes nothing without --query.
The findings are comments, so the output is itself the parameter file.
"""

import argparse
import os
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import CommandError, positive_number

if TYPE_CHECKING:
    from ...transport.base import Transport
    from ..probing import Findings
    from ..remarks import LogParser

_STABLE_FOLDERS = (Path("/dev/serial/by-id"), Path("/dev/serial/by-path"))
_ENOUGH_OF_A_LOG = 1_000_000  # bytes
_MORE_THAN_A_GLITCH = 10  # bytes; a line that is plugged in or opened may give a few


def baud_rate(text: str) -> int:
    if not (text.isascii() and text.isdigit() and 0 < int(text) <= 12_000_000):
        raise argparse.ArgumentTypeError(f"{text!r} is not a baud rate from 1 to 12000000")
    return int(text)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "port",
        nargs="?",
        metavar="PORT",
        help="a serial device, tcp://host:port, udp://host:port, a log or a bag",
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
    from ...recordings.logs import is_stored

    if options.port == "-" or options.port.startswith("file://") or is_stored(options.port):
        print(_examine_log(options.port.removeprefix("file://")))
        return 0
    line = _transport(options.port, options.baud)
    line.open()
    try:
        print(_examine_line(line, options))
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
            raise ValueError("it must be a serial device or a log, or start with tcp:// or udp://")
        return (TcpTransport if scheme == "tcp" else UdpTransport)(address)
    except ValueError as error:
        raise CommandError(f"the port is {port!r}: {error}") from None


def _examine_log(path: str) -> str:
    from ...recordings.logs import read_log
    from ..probing import Findings
    from ..remarks import report_damage

    findings, size = Findings(), 0
    for chunk in read_log(path):
        findings.add(findings.parser.feed(chunk))
        if (size := size + len(chunk)) >= _ENOUGH_OF_A_LOG and findings.has_heard:
            within = f"in the first {size // 1000} KB"
            break
    else:
        findings.add(findings.parser.flush())
        within = "in all"
    if not findings.has_heard:
        report_damage(findings.parser, path)
    notes = findings.notes(within, could_ask=False) + _warnings(findings)
    values = {} if path == "-" else {"port": f"file://{os.path.abspath(path)}"}
    return findings.parameter_file(notes, values)


def _examine_line(line: "Transport", options: argparse.Namespace) -> str:
    from ...terminal.dialects import DIALECTS
    from ...transport.base import NotWritten, PortError
    from ..probing import Findings

    queries = dict.fromkeys(each.query for each in DIALECTS.values())
    # A line end closes what is noise to this receiver: a wrong rate's, or another maker's frame.
    lines = (each if each.endswith(b"\n") else each + b"\r\n" for each in queries if each)
    question = b"\r\n" + b"".join(lines) if options.query else b""
    findings = Findings()
    parser = findings.parser
    if line.baud and not options.baud:
        for record in parser.feed(_at_its_baud_rate(line, question)):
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
        if not parser.sentences and not parser.why_no_position():
            raise
        print(f"bd-gnss: {error}; this is what came before", file=sys.stderr)
    if not findings.has_heard:
        raise CommandError(_why_no_sentence(line, parser, size, options.query))
    notes = findings.notes(f"in {options.duration:g} s", could_ask=not options.query)
    values: dict[str, object] = {"port": _stable_name(line.name)}
    if line.baud:
        load = min(size / options.duration * 10 / line.baud, 1)
        notes.insert(0, f"Baud rate: {line.baud}, {load:.0%} in use")
        values["baud"] = line.baud
    values["time_source"] = "measured"
    return findings.parameter_file(notes + _warnings(findings), values)


def _at_its_baud_rate(line: "Transport", question: bytes) -> bytes:
    """Sets the line to it, and gives what was heard there."""
    from ...transport.baud import COMMON_BAUDS, find_baud

    found = find_baud(line, COMMON_BAUDS)
    if found is None and question:
        found = find_baud(line, COMMON_BAUDS, question=question)
    if found is None:
        raise CommandError(_nothing_from(line.name, "at any common baud rate", bool(question)))
    return found.data


def _warnings(findings: "Findings") -> list[str]:
    if findings.base or not (why := findings.parser.why_no_position()):
        return []
    # Nobody reads the comments of a file that was redirected.
    if not sys.stdout.isatty():
        print(f"bd-gnss: {why}", file=sys.stderr)
    return [why]


def _why_no_sentence(line: "Transport", parser: "LogParser", size: int, queried: bool) -> str:
    from ...protocol import Cause

    if why := parser.why_no_position():
        return f"no sentence came from {line.name}. {why}"
    if parser.damage[Cause.NO_CHECKSUM] > 1:
        return f"the sentences from {line.name} have no checksum: see require_checksum"
    if size < _MORE_THAN_A_GLITCH:
        return _nothing_from(line.name, f"in {size} bytes", queried)
    cure = (
        f"The baud rate ({line.baud}) is probably wrong: leave out --baud to find it"
        if line.baud
        else "If they pass a serial server, its baud rate is probably wrong"
    )
    return f"{size} bytes came from {line.name}, but they form no sentence. {cure}"


def _nothing_from(name: str, where: str, queried: bool) -> str:
    advice = "" if queried else " A terminal that speaks only when asked needs --query."
    return (
        f"no sentence came from {name} {where}. Check the power, that the receiver's TX goes to "
        f"this RX, and that its NMEA output is on.{advice}"
    )


def _stable_name(port: str) -> str:
    if not port.startswith("/dev/tty"):
        return port
    links = sorted(_STABLE_FOLDERS[0].glob("*"))
    return next((str(link) for link in links if link.resolve() == Path(port).resolve()), port)

"""One visit to a caster, in words."""

import math
import sys
import time
from dataclasses import replace

from ..navigation._geometry.geodesy import to_ecef
from ..protocol.fields import SECONDS_PER_DAY
from ..terminal._caster_gga import fixed_gga
from ..terminal.rtcm import BASE_POSITIONS, OBSERVATIONS
from ..transport.ntrip.client import Settings
from ..transport.ntrip.connection import connect, converse
from ..transport.ntrip.failures import NtripError
from ..transport.ntrip.manners import TIMING
from ..transport.ntrip.password import read_password
from ..transport.ntrip.session import Session
from ..transport.ntrip.source_table import Place, SourceTable, alternatives, nearest_first
from .errors import CommandError
from .text import counted, duration, length

_GGA_INTERVAL = 10.0  # s
_WIDEST_PADDING = 24  # characters; one long name must not stretch every row
_MSM_SYSTEMS = ("GPS", "GLONASS", "Galileo", "SBAS", "QZSS", "BeiDou", "NavIC")
_EPHEMERIDES = {
    1019: "GPS",
    1020: "GLONASS",
    1041: "NavIC",
    1042: "BeiDou",
    1044: "QZSS",
    1045: "Galileo",
    1046: "Galileo",
}
_MEANINGS = {
    **dict.fromkeys(range(1001, 1005), "GPS observations"),
    **dict.fromkeys(range(1009, 1013), "GLONASS observations"),
    **dict.fromkeys(BASE_POSITIONS, "the base's position"),
    **dict.fromkeys((1007, 1008, 1033), "the base's equipment"),
    **{number: f"{system} ephemeris" for number, system in _EPHEMERIDES.items()},
    **{
        1070 + 10 * index + kind: f"{system} observations, MSM{kind}"
        for index, system in enumerate(_MSM_SYSTEMS)
        for kind in range(1, 8)
    },
    1230: "GLONASS biases",
}


def describe(settings: Settings, near: Place | None, seconds: float) -> None:
    """Prints the table, or what that many seconds of the stream hold. Raises CommandError."""
    address = settings.address
    try:
        session, failure = _visit(settings, near, seconds)
    except NtripError as error:
        raise CommandError(f"{address}: {error}") from None
    table = session.answer.table
    if table and not address.mountpoint:
        _print_table(table, near)
        return
    if session.first_frame is not None:
        _print_stream(session, near, min(time.monotonic() - session.first_frame, seconds))
    if failure:
        offers = f". {alternatives(table.sources, address.mountpoint, near)}" if table else ""
        raise CommandError(f"{address}: {failure}{offers}")


def _visit(
    settings: Settings, near: Place | None, seconds: float
) -> tuple[Session, NtripError | None]:
    def gga() -> str | None:
        return fixed_gga((*near, 0.0), time.time() % SECONDS_PER_DAY) if near else None

    # Without --near no GGA will ever come, so there is nothing to keep the connection for.
    timing = replace(TIMING, connecting=settings.timeout, wait_for_gga=settings.timeout)
    password = read_password(settings.address, settings.password_file)
    session = Session(settings.address, password, timing, settings.timeout)
    with connect(settings.address, settings.ca_file, timing) as line:
        try:
            for _ in converse(line, session, settings.version, gga, lambda: _GGA_INTERVAL):
                began = session.first_frame
                if began is not None and time.monotonic() >= began + seconds:
                    break
        except NtripError as error:
            return session, error
    return session, None


def _print_table(table: SourceTable, near: Place | None) -> None:
    rows = [("MOUNTPOINT", "DISTANCE", "POSITION", "FORMAT", "NEEDS", "SYSTEMS", "PLACE")]
    for source in nearest_first(table.sources, near):
        metres = source.distance(near)
        needs = ["GGA"] * source.needs_gga + ["account"] * source.needs_account
        rows.append(
            (
                source.mountpoint,
                "" if metres is None else f"{metres / 1000:5.0f} km",
                "{:.2f},{:.2f}".format(*source.place) if source.place else "",
                source.format,
                ",".join(needs),
                source.systems,
                f"{source.identifier} {source.country}".strip(),
            )
        )
    columns = [column for index, column in enumerate(zip(*rows, strict=True)) if near or index != 1]
    widths = [min(max(map(len, column)), _WIDEST_PADDING) for column in columns]
    encoding = sys.stdout.encoding or "utf-8"
    for cells in zip(*columns, strict=True):
        row = "  ".join(map(str.ljust, cells, widths)).rstrip()
        print(row.encode(encoding, "backslashreplace").decode(encoding))
    cut = "" if table.whole else "; the table was cut short"
    print(f"{counted(len(table.sources), 'stream')}{cut}", file=sys.stderr)


def _print_stream(session: Session, near: Place | None, seconds: float) -> None:
    frames = counted(sum(session.types.values()), "RTCM 3 frame")
    size = counted(session.stream_bytes, "byte")
    print(f"{session.address}: {frames}, {size} in {duration(seconds)}")
    for number, count in sorted(session.types.items()):
        print(f"  {number:4d}  {count:5d}  {_MEANINGS.get(number, '')}".rstrip())
    if session.skipped_bytes:
        print(f"{counted(session.skipped_bytes, 'byte')} belonged to no intact frame.")
    if OBSERVATIONS.isdisjoint(session.types):
        print("No observations came, and RTK needs them.")
    if session.base is None:
        print("The base's position did not come. RTK needs it; some bases send it every 30 s.")
    elif near:
        print(f"The base is {length(math.dist(session.base, to_ecef(*near, 0.0)))} away.")

"""Makes the GGA that tells an NTRIP caster where the rover is, so that its corrections fit."""

from collections.abc import Sequence

from ..navigation._model import epoch as slot
from ..navigation._model.epoch import Epoch
from ..navigation._model.quality import GGA_CODES
from ..protocol.checksums import frame
from ..protocol.fields import degrees_and_minutes, write_time

# NMEA allows 82 characters with the line end, and the ntrip_client node refuses a longer line.
_LONGEST_LINE = 80
# Five decimals of a minute are 2 cm, which is ample for a caster and keeps the line short.
_MINUTE_DECIMALS = 5
# Some casters drop a GGA with any other count of fields, or whose talker does not begin with G.
_FIELDS = 14


def caster_gga(epoch: Epoch) -> str | None:
    """Gives the receiver's own GGA if a caster can use it, or else a short one from the fix."""
    gga, fix = epoch.gga, epoch.fix
    has_position = fix is not None and fix.latitude is not None
    if gga is not None and gga.wire is not None:
        line = gga.wire.decode("latin-1")
        whole = not has_position or (gga.quality and None not in (gga.latitude, gga.altitude))
        if whole and line.isascii() and line[-3] == "*":
            address, *fields = line[1:-3].split(",")
            if not address.startswith("G") or len(fields) != _FIELDS:
                fields = [*fields, *[""] * _FIELDS][:_FIELDS]
                line = frame(",".join([_address(gga.talker), *fields]).encode()).decode().rstrip()
            if len(line) <= _LONGEST_LINE:
                return line
    if fix is None or fix.latitude is None or fix.longitude is None:
        return None

    separation = fix.geoid_separation or 0.0
    hdop = epoch.values[slot.HDOP]
    rest = [
        str(GGA_CODES[fix.quality]),
        f"{min(epoch.values[slot.SATELLITES_USED] or 0, 99):02d}",
        "" if hdop is None else f"{min(hdop, 99.9):.1f}",
        "" if fix.height is None else f"{fix.height - separation:.1f}",
        "M",
        "" if fix.height_is_sea_level else f"{separation:.1f}",
    ]
    line = _line(gga.talker if gga else "GN", epoch.time, fix.latitude, fix.longitude, rest)
    return line if len(line) <= _LONGEST_LINE else None


def fixed_gga(position: Sequence[float], time_of_day: float) -> str:
    """Makes a GGA for a latitude, longitude and ellipsoidal height that the user gives.

    It claims a single-point fix, because casters ignore a GGA that does not look like a fix.
    """
    latitude, longitude, height = position
    rest = ["1", "12", "1.0", f"{height:.1f}", "M", "0.0"]
    return _line("GP", time_of_day, latitude, longitude, rest)


def _address(talker: str | None) -> str:
    return f"{talker}GGA" if talker and talker.startswith("G") else "GNGGA"


def _line(
    talker: str | None,
    time_of_day: float | None,
    latitude: float,
    longitude: float,
    rest: list[str],
) -> str:
    fields = [
        _address(talker),
        write_time(time_of_day)[:9],
        degrees_and_minutes(latitude, 2, _MINUTE_DECIMALS),
        "NS"[latitude < 0],
        degrees_and_minutes(longitude, 3, _MINUTE_DECIMALS),
        "EW"[longitude < 0],
        *rest,
        "M,,",
    ]
    return frame(",".join(fields).encode()).decode().rstrip()

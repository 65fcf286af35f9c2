"""The GGA that a correction network wants from its rover."""

from collections.abc import Sequence

from ...navigation._model import epoch as slot
from ...navigation._model.epoch import Epoch
from ...navigation._model.quality import GGA_CODES
from ...protocol.checksums import frame
from ...protocol.fields import degrees_and_minutes, write_time

_LONGEST = 80  # NMEA's 82 characters, less the line end; ntrip_client refuses more
_DECIMALS = 5  # of a minute: 2 cm


def caster_gga(epoch: Epoch) -> str | None:
    """The receiver's own line where it will do; otherwise a short one made from the fix."""
    gga, fix = epoch.gga, epoch.fix
    has_position = fix is not None and fix.latitude is not None
    if gga is not None and gga.wire is not None:
        line = gga.wire.decode("latin-1")
        whole = not has_position or (gga.quality and None not in (gga.latitude, gga.altitude))
        if whole and len(line) <= _LONGEST and line.isascii() and line[-3] == "*":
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
    return line if len(line) <= _LONGEST else None


def fixed_gga(position: Sequence[float], time_of_day: float) -> str:
    """For a latitude, longitude and ellipsoidal height that the user gives. Casters ignore a GGA
    that does not look like a fix, so it claims a plain one."""
    latitude, longitude, height = position
    rest = ["1", "12", "1.0", f"{height:.1f}", "M", "0.0"]
    return _line("GP", time_of_day, latitude, longitude, rest)


def _line(
    talker: str | None,
    time_of_day: float | None,
    latitude: float,
    longitude: float,
    rest: list[str],
) -> str:
    fields = [
        f"{talker}GGA",
        write_time(time_of_day)[:9],
        degrees_and_minutes(latitude, 2, _DECIMALS),
        "NS"[latitude < 0],
        degrees_and_minutes(longitude, 3, _DECIMALS),
        "EW"[longitude < 0],
        *rest,
        "M,,",
    ]
    return frame(",".join(fields).encode()).decode().rstrip()

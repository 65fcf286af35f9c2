"""The GGA that a correction network wants from its rover."""

from ..protocol.checksums import frame
from ..protocol.fields import write_time
from . import epoch as slot
from .epoch import Epoch
from .quality import GGA_CODES

_LONGEST = 80  # NMEA's 82 characters, less the line end; ntrip_client refuses more


def caster_gga(epoch: Epoch) -> str | None:
    """The receiver's own line where it will do; otherwise a short one made from the fix."""
    gga, fix = epoch.gga, epoch.fix
    has_position = fix is not None and fix.latitude is not None
    if gga is not None and gga.wire is not None:
        line = gga.wire.decode("latin-1")
        whole = not has_position or None not in (gga.latitude, gga.altitude)
        if whole and len(line) <= _LONGEST and line.isascii() and line[-3] == "*":
            return line
    if fix is None or fix.latitude is None or fix.longitude is None:
        return None

    separation = fix.geoid_separation or 0.0
    hdop = epoch.values[slot.HDOP]
    fields = [
        f"{gga.talker if gga else 'GN'}GGA",
        write_time(epoch.time)[:9],
        _minutes(fix.latitude, 2, "NS"),
        _minutes(fix.longitude, 3, "EW"),
        str(GGA_CODES[fix.quality]),
        f"{min(epoch.values[slot.SATELLITES_USED] or 0, 99):02d}",
        "" if hdop is None else f"{min(hdop, 99.9):.1f}",
        "" if fix.height is None else f"{fix.height - separation:.1f}",
        "M",
        "" if fix.height_is_sea_level else f"{separation:.1f}",
        "M,,",
    ]
    line = frame(",".join(fields).encode()).decode().rstrip()
    return line if len(line) <= _LONGEST else None


def _minutes(degrees: float, digits: int, hemispheres: str) -> str:
    whole, steps = divmod(round(abs(degrees) * 6_000_000), 6_000_000)
    return f"{whole:0{digits}d}{steps / 100_000:08.5f},{hemispheres[degrees < 0]}"

"""An RTK receiver with two antennas."""

from ...navigation import Quality
from ..device import Profile
from ..precision import PRECISION

PROFILES = {
    "dual_antenna": Profile(
        "an RTK receiver with two antennas, in NMEA, KSXT and # logs",
        ("GGA", "RMC", "GST", "BESTPOSA", "PSRVELA", "HEADINGA", "KSXT", "GSA", "GSV"),
        PRECISION,
        Quality.RTK_FIXED,
    )
}

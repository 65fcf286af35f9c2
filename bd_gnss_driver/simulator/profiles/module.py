"""A consumer module: one antenna, no corrections, and no word on its accuracy."""

from collections.abc import Iterator

from ...protocol.sentences.notices import TXT
from ..device import Profile
from ..nmea import NMEA
from ..protocol21 import dhv
from ..receiver import Measurement


def _antenna(_measured: Measurement) -> Iterator[TXT]:
    yield TXT(talker="GP", total=1, number=1, text_id=1, text="ANTENNA OK")


PROFILES = {
    "module": Profile(
        "a consumer module, with no heading and no accuracy",
        ("GGA", "GLL", "GSA", "GSV", "RMC", "VTG", "ZDA", "TXT"),
        {name: each for name, each in NMEA.items() if name != "HDT"}
        | {"DHV": dhv, "TXT": _antenna},
    )
}

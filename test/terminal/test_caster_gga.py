"""The GGA for a caster has a talker that begins with G, and the 14 fields of the standard."""

import pytest

from bd_gnss_driver.navigation._model.epoch import Epoch
from bd_gnss_driver.protocol import Parser
from bd_gnss_driver.terminal._caster_gga import caster_gga
from support.lines import nmea

FIELDS = "101530.00,3114.9000,N,12128.5000,E,1,09,1.1,40.0,M,-10.0,M,,"


@pytest.mark.parametrize(
    ("sent", "passed_on"),
    [
        (f"GPGGA,{FIELDS}", "GP"),
        (f"BDGGA,{FIELDS}", "GN"),
        (f"GBGGA,{FIELDS},1.9", "GB"),
        (f"GPGGA,{FIELDS[:-2]}", "GP"),
    ],
)
def test_the_receivers_own_is_brought_into_that_form(sent, passed_on):
    epoch = Epoch(0)
    (epoch.gga,) = Parser().feed(nmea(sent))
    assert caster_gga(epoch) == nmea(f"{passed_on}GGA,{FIELDS}").decode().rstrip()

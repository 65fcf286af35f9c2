"""A class that was renamed still answers to the names under which it was released."""

from bd_gnss_driver.navigation import Quality, Settings
from bd_gnss_driver.navigation.silence import PositionVigil
from bd_gnss_driver.navigation.time_witness import TimeWitness
from bd_gnss_driver.navigation.timescales import Utc
from support.lines import hdt, nmea


def test_a_time_witness_hears_and_distrusts():
    witness = TimeWitness()
    for second in range(4):
        witness.hear(utc=Utc(20254, second), quality=Quality.SINGLE, system_ns=second * 10**9)
    assert (witness.doubt, witness.take().offset_ns) == (None, 1749945600 * 10**9)
    witness.distrust(reason="The antenna is off")
    assert witness.doubt == "The antenna is off"


def test_a_position_vigil_hears_and_explains():
    vigil = PositionVigil(patience=3.0)
    vigil.patience = 1.0
    vigil.hear(data=nmea(hdt(30)))
    for now in (0.0, 1.0):
        vigil.check(now=now, settings=Settings(), require_checksum=True)
    assert vigil.explanation.startswith("The receiver sends HDT, but")
    vigil.reset()
    assert vigil.explanation is None

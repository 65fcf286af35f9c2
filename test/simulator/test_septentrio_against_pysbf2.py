"""The simulated Septentrio as pysbf2 reads it, so that it shares no mistake with us."""

import io
import math

import pytest
from pysbf2 import ERR_RAISE, SBFReader

from bd_gnss_driver.simulator.catalogue import create_device

START = 1767225600.0  # Thursday 2026-01-01, when GPS time was 18 s ahead
DO_NOT_USE = -2e10


def first_epoch(**options):
    device = create_device("septentrio", options, START)
    reader = SBFReader(io.BytesIO(device.poll(0)), quitonerror=ERR_RAISE)
    return {each.identity: each for _, each in reader}, device.latest


def test_every_block():
    sent, measured = first_epoch(latitude="-33.9", longitude="-70.6", hill="30")
    assert len(sent) == 9
    assert {(x.WNc, x.TOW) for x in sent.values()} == {(2399, (4 * 86400 + 18) * 1000)}
    pvt, covariance = sent["PVTGeodetic"], sent["PosCovGeodetic"]
    place = (math.degrees(pvt.Latitude), math.degrees(pvt.Longitude), pvt.Height, pvt.Undulation)
    wanted = (measured.latitude, measured.longitude, measured.height, -13.5)
    assert (place, pvt.Type, pvt.Error) == (pytest.approx(wanted, abs=1e-9), 4, 0)
    assert (pvt.Ve, pvt.Vn, pvt.Vu) == pytest.approx(measured.truth.velocity, abs=0.1)
    (ee, en, eu), (_, nn, nu), (_, _, uu) = measured.covariance
    names = ("lonlon", "latlon", "lonhgt", "latlat", "lathgt", "hgthgt")
    stated = [getattr(covariance, f"Cov_{name}") for name in names]
    assert stated == pytest.approx([ee, en, eu, nn, nu, uu])
    assert sent["VelCovGeodetic"].Cov_VuVu == pytest.approx(0.02**2)
    attitude = sent["AttEuler"]
    angles = (attitude.Heading, attitude.Pitch, attitude.Roll)
    assert angles == pytest.approx((measured.heading, measured.pitch, DO_NOT_USE))
    assert sent["AttCovEuler"].Cov_HeadHead == pytest.approx(0.2**2)
    assert sent["DOP"].NrSV == measured.satellites_used
    assert (sent["ReceiverTime"].UTCYear, sent["ReceiverTime"].DeltaLS) == (26, 18)


def test_without_a_fix_the_values_are_not_to_be_used():
    sent, _ = first_epoch(outages="0:5")
    pvt = sent["PVTGeodetic"]
    assert (pvt.Type, pvt.Latitude, sent["AttEuler"].Heading) == (0, DO_NOT_USE, DO_NOT_USE)

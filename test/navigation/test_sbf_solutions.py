"""What SBF gives. Every value is worked out by hand."""

import math

import pytest
from pytest import approx

from bd_gnss_driver.navigation import samples
from bd_gnss_driver.navigation.observers.alarm_registry import ALARM_READERS
from support import maker_frames as m
from support.lines import gga, hdt
from support.solved import decoded, only, solved


def test_the_fix():
    (solution,) = solved(gga(), m.pvt_geodetic())
    fix = solution.fix
    assert (fix.latitude, fix.longitude, fix.height) == approx((30.5, 114.25, 40), abs=1e-12)
    assert (fix.covariance[:3], fix.systems & 15) == (approx((0.08, 0.08, 0.09)), 5)
    assert (solution.velocity, solution.correction_age) == ((3, 4, -0.5), 1.5)
    assert (fix.quality.value, solution.utc.isoformat()) == (
        "rtk_fixed",
        "2025-06-15T08:15:00.000Z",
    )


def test_the_covariances_are_north_first():
    (solution,) = solved(m.pvt_geodetic(), m.covariance(5906), m.covariance(5908))
    assert solution.fix.covariance == approx((0.09, 0.04, 0.25, 0.01, 3))
    assert solution.velocity_sigma == approx((0.3, 0.2, 0.5))


def test_quality():
    found = [only(m.pvt_geodetic(mode=mode))["quality"] for mode in range(11)]
    assert found[:6] == ["none", "single", "differential", "manual", "rtk_fixed", "rtk_float"]
    assert found[6:] == ["sbas", "rtk_fixed", "rtk_float", "none", "ppp"]
    assert only(m.pvt_geodetic(error=1))["quality"] == "none"
    assert solved(m.pvt_geodetic(mode=0x81))[0].fix.covariance.up == 1e12


def test_a_position_in_a_regional_datum_is_withheld():
    found = solved(*(m.pvt_geodetic(t, datum=datum) for t, datum in enumerate((19, 31, 0))))
    assert [each.fix.quality.value for each in found] == ["rtk_fixed", "none", "rtk_fixed"]


def test_the_attitude_of_two_antennas_has_no_roll():
    solution = only(m.pvt_geodetic(), m.att_cov_euler(), m.att_euler(mode=1))
    assert [solution[key] for key in ("heading", "pitch", "roll")] == [75.25, -2.5, None]
    assert (solution["heading_sigma"], solution["pitch_sigma"]) == approx((0.2, 0.4))
    assert (solution["heading_quality"], only(m.att_euler(mode=4))["roll"]) == ("rtk_float", 1.5)


def test_no_attitude_overrules_a_plain_heading_unless_it_is_turned_off():
    assert only(gga(), hdt(10), m.att_euler(mode=0, error=1))["heading"] is None
    assert only(gga(), hdt(10), m.att_euler(mode=0, error=128))["heading"] == 10


def test_the_pose_of_an_ins():
    antenna = m.pvt_geodetic(mode=1), m.covariance(5906), m.att_euler(), m.att_cov_euler()
    solution = only(*antenna, m.ins_nav_geod())
    assert (solution["quality"], solution["ins_state"]) == ("rtk_fixed", "good")
    assert (solution["sigma"], solution["velocity_sigma"]) == ([0.5, 0.25, 0.75], [1, 2, 3])
    assert (solution["velocity"], solution["roll"], solution["heading_sigma"]) == (
        [3, 4, -0.5],
        1.5,
        0.5,
    )
    assert only(*antenna, m.ins_nav_geod(mask=0b10))["heading_sigma"] is None
    assert only(m.ins_nav_geod(mode=0))["quality"] == "dead_reckoning"
    aligning = only(*antenna, m.ins_nav_geod(error=20))
    assert (aligning["quality"], aligning["ins_state"]) == ("single", "aligning")


def test_a_sample_keeps_the_units_axes():
    (sample,) = samples([m.ext_sensor_meas()])
    assert sample.angular_velocity == approx(tuple(map(math.radians, (1, 2, 3))))
    assert (sample.raw, sample.linear_acceleration) == (True, (0.25, 0.5, 9.75))
    assert sample.utc.time_of_day == 29700


def test_a_leap_second_that_is_in_no_table_is_taken_from_the_receiver():
    time = m.block(5914, "8b", 25, 6, 15, 8, 14, 59, 19, 7)
    assert solved(time, m.pvt_geodetic(5))[-1].time_of_day == 29704


@pytest.mark.parametrize(
    ("frame", "expected"),
    [
        (m.rf_status(0, 1, 2), set()),
        (m.rf_status(0, 2, 8), {"jamming"}),
        (m.rf_status(1), {"spoofing"}),
        (m.rf_status(2), {"spoofing"}),
        (m.receiver_status(1 << 3), set()),
        (m.receiver_status(1 << 5), {"antenna"}),
    ],
    ids=lambda _: "",
)
def test_alarms(frame, expected):
    record = decoded(frame)
    assert {each.doubt for each in ALARM_READERS[type(record)](record) if each.trouble} == expected

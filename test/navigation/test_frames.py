"""Axes and signs: covariance, attitude and geodesy."""

import math

import numpy as np
import pyproj
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bd_gnss_driver.navigation import Epoch, solutions
from bd_gnss_driver.navigation._geometry.geodesy import to_ecef
from bd_gnss_driver.navigation._geometry.vectors import quaternion
from bd_gnss_driver.navigation._model import epoch as slot
from bd_gnss_driver.navigation._model.covariance import reported_accuracy
from bd_gnss_driver.navigation._model.epoch import Angle, Attitude
from bd_gnss_driver.navigation._pose.angles import in_vehicle_axes, rep103_angles
from bd_gnss_driver.navigation._resolve.attitude import vehicle_attitude
from support.lines import clock, gga, gst, nmea, rmc


def covariance_of(*bodies):
    (solution,) = solutions([nmea(*bodies)])
    return solution.fix.covariance


@pytest.mark.parametrize(
    ("orientation", "expected"),
    [(0, (1, 9, 0)), (90, (9, 1, 0)), (45, (5, 5, 4)), (135, (5, 5, -4))],
)
def test_an_ellipse_alone_gives_the_matrix(orientation, expected):
    error = covariance_of(gga(), gst(north="", east="", ellipse=f"3,1,{orientation}"))
    assert (error.east, error.north, error.east_north) == pytest.approx(expected, abs=1e-9)


sigmas = st.floats(0.001, 1000)


@given(sigmas, sigmas, sigmas, sigmas, st.floats(0, 360))
def test_the_matrix_is_a_covariance_whatever_gst_says(east, north, major, minor, orientation):
    accuracy = reported_accuracy(east, north, 1.0, major, minor, orientation)
    assert (accuracy.east, accuracy.north) == (east, north)
    assert abs(accuracy.east_north) < east * north


@pytest.mark.parametrize("zero", ["0.0", "0.0000001", "1e-320"])
def test_sigmas_and_dops_of_about_zero_are_not_a_perfect_fix(zero):
    sigmas = gst(north=zero, east=zero, up=zero, ellipse=f"{zero},{zero},0.0")
    assert covariance_of(gga(), sigmas) == (9.0, 9.0, 36.0, 0.0, 1)
    assert covariance_of(gga().replace(",1.0,", f",{zero},")) == (36.0, 36.0, 144.0, 0.0, 1)


def test_the_height_of_a_2d_fix_is_not_a_measurement():
    def up(dimension):
        return covariance_of(gga(), f"GNGSA,A,{dimension},01,02,03,,,,,,,,,,2.0,1.0,1.0").up

    assert (up(3), up(2)) == (9, 1e12)


def test_a_height_that_is_unknown_or_above_sea_level_gets_little_weight():
    assert 1e6 < covariance_of(rmc()).up < math.inf
    assert covariance_of(gga(separation=""), gst(up=1)).up == 1 + 30**2


def rotated(q, vector):
    axis, w = np.array(q[:3]), q[3]
    return vector + 2 * np.cross(axis, np.cross(axis, vector) + w * np.array(vector))


def test_nose_up_points_forward_upwards_and_a_roll_to_the_right_lifts_the_left():
    north_and_up = Attitude(Angle(0), Angle(30), None, None)
    forward = rotated(quaternion(*rep103_angles(north_and_up)), [1, 0, 0])
    assert forward == pytest.approx([0, 0.866, 0.5], abs=1e-3)
    east_and_banked = Attitude(Angle(90), None, Angle(30), None)
    left = rotated(quaternion(*rep103_angles(east_and_banked)), [0, 1, 0])
    assert left == pytest.approx([0, 0.866, 0.5], abs=1e-3)


@given(st.floats(0, 360), st.floats(-90, 90), st.floats(-180, 180))
def test_the_twist_turned_by_the_orientation_is_the_velocity(heading, pitch, roll):
    attitude = Attitude(Angle(heading), Angle(pitch), Angle(roll), None)
    body = in_vehicle_axes(1.0, 2.0, 3.0, attitude)
    assert rotated(quaternion(*rep103_angles(attitude)), body) == pytest.approx([1, 2, 3])


@pytest.mark.parametrize(
    ("offset", "heading", "pitch", "roll"),
    [(180, 170, -5, None), (90, 80, None, 5), (-90, 260, None, -5), (45, 35, None, None)],
)
def test_the_baselines_pitch_under_a_heading_offset(offset, heading, pitch, roll):
    # With 90, the front antenna is on the vehicle's left; when it is higher the right is down.
    epoch = Epoch(0)
    epoch.offer(slot.HEADING, 1, Angle(350))
    epoch.offer(slot.PITCH, 1, Angle(5))
    angles = vehicle_attitude(epoch, offset)[:3]
    assert [each and each.degrees for each in angles] == [heading, pitch, roll]


@given(st.floats(-90, 90), st.floats(-180, 180), st.floats(-100, 9000))
def test_ecef_agrees_with_pyproj(latitude, longitude, height):
    expected = pyproj.Transformer.from_crs(4979, 4978).transform(latitude, longitude, height)
    assert to_ecef(latitude, longitude, height) == pytest.approx(expected, abs=1e-4)


def test_dhv_becomes_east_north_up():
    # At 0 N 90 E, east is -x, north is z and up is y.
    dhv = f"GNDHV,{clock(0)},13.5,3.6,7.2,10.8,,,,,,K"
    (solution,) = solutions([nmea(gga(place="0000.0,N,09000.0,E"), dhv)])
    assert solution.velocity == pytest.approx((-1, 3, 2))

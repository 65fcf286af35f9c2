"""The lever arm, against hand calculations and against errors drawn at random."""

import math
from types import SimpleNamespace

import numpy
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from bd_gnss_driver.navigation import Quality
from bd_gnss_driver.navigation._geometry.local_frames import Origin, TangentPlane, UtmGrid
from bd_gnss_driver.navigation._geometry.vectors import quaternion, quaternion_of, rotation_of
from bd_gnss_driver.navigation._model.covariance import Covariance
from bd_gnss_driver.navigation._model.epoch import Angle, Attitude, Velocity
from bd_gnss_driver.navigation._pose.orientation import AttitudeHistory
from bd_gnss_driver.navigation._pose.vehicle import antenna_twist, vehicle_pose, vehicle_twist

HERE = Origin(30.5, 114.25, 40.0)
AT_ORIGIN = TangentPlane(HERE).place(*HERE)
ERROR = Covariance(4e-4, 1e-4, 9e-4, 1e-4, 3)
ARM = (2.0, 0.5, 1.5)
UNKNOWN = 1e12


def attitude(heading, pitch=None, roll=None, sigmas=(None, None, None), quality=None):
    angles = zip((heading, pitch, roll), sigmas, strict=True)
    return Attitude(*(None if a is None else Angle(a, sigma) for a, sigma in angles), quality)


def to_enu(heading, pitch, roll):
    """By way of the aircraft convention (north, east, down), not by the code's own."""

    def turn(degrees, a, b):
        matrix, angle = numpy.eye(3), math.radians(degrees)
        matrix[a, a] = matrix[b, b] = math.cos(angle)
        matrix[b, a], matrix[a, b] = math.sin(angle), -math.sin(angle)
        return matrix

    to_ned = turn(heading, 0, 1) @ turn(pitch, 2, 0) @ turn(roll, 1, 2)
    return numpy.array([[0, 1, 0], [1, 0, 0], [0, 0, -1]]) @ to_ned @ numpy.diag([1, -1, -1])


def square(result):
    return numpy.reshape(result.covariance, (6, 6))


def assert_covariance_of(errors, result):
    seen = numpy.transpose(errors) @ errors / len(errors)
    stated = square(result)[: len(seen), : len(seen)]
    scale = numpy.sqrt(numpy.outer(stated.diagonal(), stated.diagonal()))
    # Only x, y and yaw have cross terms.
    in_plane = numpy.isin(range(len(seen)), (0, 1, 5))
    is_stated = numpy.outer(in_plane, in_plane) | numpy.eye(len(seen), dtype=bool)
    assert seen * is_stated / scale == approx(stated / scale, abs=0.1)


@pytest.mark.parametrize(
    ("angles", "position"),
    [
        ((90,), (-2, -0.5, -1.5)),
        ((0,), (0.5, -2, -1.5)),
        ((90, 90, 0), (1.5, -0.5, -2)),  # the nose points up, and the mast back
        ((90, 0, 90), (-2, 1.5, -0.5)),  # on its right side: the mast points south
    ],
)
def test_the_arm_is_taken_out_of_the_position(angles, position):
    assert vehicle_pose(AT_ORIGIN, ERROR, attitude(*angles), ARM, 1).position == approx(position)


@pytest.mark.parametrize("angles", [(0, 0, 3.1), (3, 0.2, 0), (0.1, 1.57, -2), (2.9, -0.4, 3)])
def test_a_rotation_gives_its_own_quaternion(angles):
    agreement = numpy.dot(quaternion_of(rotation_of(*angles)), quaternion(*angles))
    assert abs(agreement) == approx(1, abs=1e-12)


@pytest.mark.parametrize("sigmas", [(0.5, 1.0, 2.0), (40.0, 0.5, 0.5)])
def test_the_poses_covariance_is_that_of_random_errors(sigmas):
    angles, random = numpy.array([200.0, 20.0, -15.0]), numpy.random.default_rng(1)
    pose = vehicle_pose(AT_ORIGIN, ERROR, attitude(*angles, sigmas), ARM, 1)
    spread = [[4e-4, 1e-4, 0], [1e-4, 1e-4, 0], [0, 0, 9e-4]]
    errors = []
    for antenna in random.multivariate_normal([0, 0, 0], spread, 3000):
        heading, pitch, roll = off = random.normal(0, sigmas)
        moved = antenna - to_enu(*angles + off) @ ARM - pose.position
        errors.append([*moved, *numpy.radians([roll, -pitch, -heading])])
    assert_covariance_of(errors, pose)
    assert numpy.linalg.eigvalsh(square(pose)).min() > 0


def test_a_tilt_that_is_not_measured_is_unknown_and_sways_the_mast():
    matrix = square(vehicle_pose(AT_ORIGIN, ERROR, attitude(90), (0, 0, 2.0), 1))
    sway = (2 * math.radians(5)) ** 2
    assert matrix.diagonal()[:2] == approx([4e-4 + sway, 1e-4 + sway], rel=0.01)
    assert matrix.diagonal()[3:] == approx([UNKNOWN, UNKNOWN, math.radians(1) ** 2])


def test_without_a_heading_the_position_is_below_the_antenna_and_wider_by_the_arm():
    pose = vehicle_pose(AT_ORIGIN, ERROR, None, (3.0, 4.0, 1.5), 1)
    assert pose.position == approx((0, 0, -1.5))
    assert square(pose).diagonal()[:2] == approx([25, 25], rel=0.001)
    assert list(square(pose).diagonal()[3:]) == [UNKNOWN] * 3


def test_an_unknown_height_does_not_spill_into_x_and_y():
    placed = TangentPlane(HERE).place(30.501, 114.251, 40.0)
    matrix = square(vehicle_pose(placed, ERROR._replace(up=UNKNOWN), None, (0, 0, 0), 1))
    assert max(matrix.diagonal()[:2]) < 0.001
    assert matrix[2, 2] == approx(UNKNOWN)


def test_on_the_grid_yaw_and_arm_are_turned_by_the_convergence():
    # PROJ gives -1.39653 degrees and a scale of 1.000460 here.
    pose = vehicle_pose(UtmGrid(HERE).place(*HERE), ERROR, attitude(90), (100.0, 0, 0), 1)
    yaw = math.radians(-1.39653)
    assert pose.orientation == approx((0, 0, math.sin(yaw / 2), math.cos(yaw / 2)), abs=1e-6)
    expected = (-100.046 * math.cos(yaw), -100.046 * math.sin(yaw), 0)
    assert pose.position == approx(expected, abs=1e-3)


def epoch_at(time, attitude, velocity=None, velocity_sigma=None):
    epoch = SimpleNamespace(velocity_latency=0.0)
    epoch.time, epoch.attitude, epoch.velocity_sigma = time, attitude, velocity_sigma
    epoch.velocity = None if velocity is None else Velocity(*velocity)
    return epoch


def last_twist(*epochs, arm=ARM):
    history = AttitudeHistory()
    for epoch in epochs:
        history.add(epoch)
    return vehicle_twist(epochs[-1], history.rates(epochs[-1], 1.0), arm, 1.0, 0.1)


@pytest.mark.parametrize("rate", [1, 10, 100])
def test_a_vehicle_that_turns_on_the_spot_stands_still(rate):
    # To the right at 0.5 rad/s, through north and through midnight. Facing north, an antenna
    # 2 m ahead and 0.5 m to the left moves east at 1 m/s and north at 0.25.
    epochs = [
        epoch_at(n / rate % 86400, attitude(math.degrees(n / rate / 2) % 360), (1.0, 0.25, 0.0))
        for n in range(-rate, 1)
    ]
    twist = last_twist(*epochs)
    assert twist.linear == approx((0, 0, 0), abs=1e-6)
    assert twist.angular == approx((0, 0, -0.5))
    assert square(twist)[5, 5] < 0.03 < 1e6 < min(square(twist).diagonal()[3:5])


def test_roll_and_pitch_rates_are_taken_out_too():
    def angles(time):
        return 269 + 20 * time, 10 - 15 * time, -20 + 25 * time

    step, own = 0.02, numpy.array([3.0, -0.2, 0.1])
    now, change = (
        to_enu(*angles(step)),
        (to_enu(*angles(step + 1e-6)) - to_enu(*angles(step))) / 1e-6,
    )
    antenna = now @ own + change @ ARM
    twist = last_twist(
        *(epoch_at(t, attitude(*angles(t), (0.01,) * 3), antenna) for t in (0.0, step))
    )
    spin = now.T @ change
    assert twist.linear == approx(own, abs=1e-4)
    assert twist.angular == approx((spin[2, 1], spin[0, 2], spin[1, 0]), abs=1e-4)


@pytest.mark.parametrize(
    "earlier",
    [
        epoch_at(5.0, attitude(80)),
        epoch_at(None, attitude(80)),
        epoch_at(10.5, attitude(80)),
        epoch_at(9.8, attitude(80, quality=Quality.RTK_FLOAT)),
    ],
    ids=["long ago", "untimed", "later", "too noisy"],
)
def test_an_unknown_turn_is_said_through_the_covariance(earlier):
    twist = last_twist(earlier, epoch_at(10.0, attitude(90), (5.0, 0.0, 0.0)), arm=(2.0, 0, 0))
    assert (twist.linear, twist.angular) == (approx((5, 0, 0)), (0, 0, 0))
    assert square(twist)[5, 5] >= UNKNOWN
    assert square(twist)[0, 0] < 0.1 < 4 < square(twist)[1, 1] < 5


def test_without_a_heading_or_a_velocity_the_speed_is_unknown():
    blind = last_twist(epoch_at(0.0, None, (5.0, 0.0, 0.0)))
    assert (blind.linear, list(square(blind).diagonal())) == ((0, 0, 0), [UNKNOWN] * 6)
    turning = last_twist(epoch_at(0.0, attitude(10)), epoch_at(1.0, attitude(0)))
    assert (turning.linear, turning.angular) == ((0, 0, 0), approx((0, 0, math.radians(10))))
    assert list(square(turning).diagonal()[:3]) == [UNKNOWN] * 3


def test_the_velocitys_covariance_is_that_of_random_errors_of_the_reported_size():
    angles, sigmas = numpy.array([30.0, 10.0, -20.0]), (0.5, 0.3, 0.8)
    velocity, reported = numpy.array([6.0, 9.0, 1.0]), (0.02, 0.2, 0.05)
    twist = antenna_twist(epoch_at(0.0, attitude(*angles, sigmas), velocity, reported), 1.0, 9.9)
    random = numpy.random.default_rng(2)
    errors = [
        to_enu(*random.normal(angles, sigmas)).T @ random.normal(velocity, reported) - twist.linear
        for _ in range(3000)
    ]
    assert_covariance_of(errors, twist)


TILTS = st.none() | st.floats(-40, 40)
SIGMAS = st.none() | st.floats(0.01, 20)
ATTITUDES = st.builds(attitude, st.floats(0, 360), TILTS, TILTS, st.tuples(SIGMAS, SIGMAS, SIGMAS))


@given(
    ATTITUDES,
    st.none() | ATTITUDES,
    st.tuples(st.floats(-30, 30), st.floats(-30, 30), st.none() | st.floats(-5, 5)),
    st.tuples(*[st.floats(-3, 3)] * 3),
)
def test_every_covariance_survives_a_planar_filter(before, now, velocity, arm):
    """robot_localization's two_d_mode overwrites three variances, and keeps their cross terms."""
    epoch = epoch_at(0.2, now, velocity, (0.02, 0.05, 0.3))
    far_from_origin = TangentPlane(HERE).place(31.0, 115.0, 40.0)
    results = [
        vehicle_pose(far_from_origin, ERROR, now, arm, 1),
        antenna_twist(epoch, 1.0, 0.1),
        last_twist(epoch_at(0.0, before), epoch, arm=arm),
    ]
    for matrix in map(square, filter(None, results)):
        matrix[[2, 3, 4], [2, 3, 4]] = 1e-6
        sigmas = numpy.sqrt(matrix.diagonal())
        assert numpy.linalg.eigvalsh(matrix / numpy.outer(sigmas, sigmas)).min() > -1e-9

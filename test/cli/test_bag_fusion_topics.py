"""The topics for filters and mappers, through `bd-gnss bag`, against values worked out by hand."""

import itertools
import math

import pytest
from pytest import approx
from rosbags.highlevel import AnyReader
from rosbags.interfaces import QosDurability

from bd_gnss_driver.cli.main import main
from support.bags import START_NS, contents
from support.ins_lines import corrimudata, gtimu, inspva, rawimux
from support.lines import gga, gst, hdt, nmea, rmc
from support.solved import fpd, wire
from support.turning_units import POSES, chc_log, span_log, yaw_rate

NORTH = "3030.0600,N,11415.0000,E"  # 0.001 degrees, or 110.862 m, north of the usual place


@pytest.fixture
def bag(tmp_path):
    """Gives each topic's messages."""
    numbers = itertools.count()

    def convert(log, *options):
        (tmp_path / "log").write_bytes(log)
        convert.path = tmp_path / f"bag{next(numbers)}"
        assert main(["bag", str(tmp_path / "log"), str(convert.path), *options]) == 0
        return {name[1:]: [m for _, m in each] for name, each in contents(convert.path).items()}

    return convert


def xyz(vector):
    return [vector.x, vector.y, vector.z]


def seconds(messages):
    return [each.header.stamp.sec - START_NS // 10**9 for each in messages]


def test_the_origin_is_the_first_fix_that_passes_the_gate(bag):
    log = b"".join(
        nmea(gga(n, quality, **({"place": NORTH} if n > 3 else {})), rmc(n, place=NORTH), hdt(0.0))
        for n, quality in enumerate([0, 5, 4, 4, 4, 1, 4])
    )
    options = ["--gate-min-quality=rtk_fixed", "--gate-settle=1", "--base-frame=hull"]
    topics = bag(log, *options, "--antenna-offset", "-1,0.5,2", "--local-frame=site")
    assert seconds(topics["fix_gated"]) == seconds(topics["local/odom"]) == [3, 4]
    (origin,) = topics["local/origin"]
    assert (origin.latitude, origin.longitude, origin.altitude) == (30.5, 114.25, 40)
    assert seconds([origin]) == [3]
    odometry = topics["local/odom"][1]
    assert (odometry.header.frame_id, odometry.child_frame_id) == ("site", "hull")
    assert xyz(odometry.pose.pose.position) == approx([0.5, 111.862, -2.001], abs=1e-3)
    assert xyz(odometry.twist.twist.linear) == approx([4.4552, -2.5722, 0], abs=1e-4)
    assert "tf" not in topics


def twists(bag, log, *options):
    return [each.twist for each in bag(log, "--topics=local/odom", *options)["local/odom"]]


def test_the_gyroscope_gives_the_turn_rates_and_the_antennas_swing(bag):
    last = twists(bag, span_log(0), "--antenna-offset=2,0,1", "--imu-gyro-sigma=0.01")[-1]
    assert xyz(last.twist.angular) == approx([0.05, -0.03, 1.2])
    # Facing east, the antenna moves at (2, 1, 0.5). Its swing is (0.05, -0.03, 1.2) x (2, 0, 1).
    assert xyz(last.twist.linear) == approx([2 + 0.03, 1 - 2.35, 0.5 - 0.06])
    matrix = last.covariance.reshape(6, 6)
    assert matrix.diagonal()[3:] == approx([1e-4] * 3)
    # An error in the yaw rate moves the vehicle sideways by twice as much, the other way.
    assert matrix[1, 5] == approx(-2e-4)
    assert [(matrix[axis] != 0).sum() for axis in (2, 3, 4)] == [1, 1, 1]


@pytest.mark.parametrize("lead", [3, 0, -1, -4])
def test_a_pose_takes_the_latest_sample_at_hand_that_is_not_of_a_later_time(bag, lead):
    rates = [each.twist.angular.z for each in twists(bag, span_log(lead))]
    assert rates[1:] == approx([yaw_rate(n / 10) for n in range(POSES - 1)])


def test_a_pose_takes_the_sample_of_its_own_sentence(bag):
    rates = [each.twist.angular.z for each in twists(bag, chc_log())]
    assert rates == approx([math.radians(n) for n in range(POSES)])


def test_the_gyroscopes_rates_are_in_the_vehicles_axes(bag):
    last = twists(bag, span_log(0), "--heading-offset=90")[-1]
    assert xyz(last.twist.angular) == approx([0.03, 0.05, 1.2])


def test_the_gyroscope_needs_no_heading(bag):
    (twist,) = twists(bag, wire(gtimu(-0.01), gga(0), rmc(0), gtimu(0.01, rates="9,9,9")))
    assert xyz(twist.twist.angular) == approx([math.radians(each) for each in (2, -1, 3)])
    assert twist.covariance[35] < 1e-5 < 1e6 < twist.covariance[0]


@pytest.mark.parametrize(
    "sample",
    [corrimudata(0.85, turn=(0, 0, 0.01)), rawimux(1, 3, (2106000, 0, 0, 300000, 0, 0))],
    ids=["old", "raw"],
)
def test_without_a_fitting_sample_the_rates_come_from_the_attitude(bag, sample):
    last = twists(bag, wire(inspva(0), sample, inspva(1, heading=80)), "--imu-rate=100")[-1]
    assert xyz(last.twist.angular) == approx([0, 0, math.radians(10)])


def test_tf_is_the_same_pose_and_needs_a_heading(bag):
    log = nmea(gga(0), rmc(0), hdt(90.0), gga(1), rmc(1), hdt(""))
    options = ["--local-origin=30.501,114.25,30", "--antenna-offset=1,0,2", "--namespace=gnss"]
    topics = bag(log, *options, "--local-publish-tf", "--local-projection=utm")
    oriented, blind = (each.pose for each in topics["gnss/local/odom"])
    assert oriented.covariance[35] < 1e-3 < 1e6 < blind.covariance[35]
    ((moving,),), ((fixed,),) = ([m.transforms for m in topics[n]] for n in ("tf", "tf_static"))
    assert (moving.header.frame_id, moving.child_frame_id) == ("map", "base_link")
    assert xyz(moving.transform.translation) == xyz(oriented.pose.position)
    assert moving.transform.rotation.z == approx(math.sin(math.radians(-1.39653 / 2)), abs=1e-6)
    assert (fixed.header.frame_id, fixed.child_frame_id) == ("base_link", "gps")
    assert [*xyz(fixed.transform.translation), fixed.transform.rotation.w] == [1, 0, 2, 1]
    with AnyReader([bag.path]) as reader:
        offers = {each.topic: each.ext.offered_qos_profiles[0] for each in reader.connections}
    latched = {n for n, qos in offers.items() if qos.durability == QosDurability.TRANSIENT_LOCAL}
    assert latched == {"/tf_static", "/gnss/local/origin"}


def test_the_orientation_goes_before_its_fix(bag):
    topics = bag(nmea(gga(0), hdt(0.0)), "--heading-sigma=2")
    body = topics["autoware_orientation"][0].orientation
    assert [body.orientation.z, body.orientation.w] == approx([0.7071, 0.7071], abs=1e-4)
    errors = [body.rmse_rotation_x, body.rmse_rotation_y, body.rmse_rotation_z]
    assert errors == approx([math.pi, math.pi, math.radians(2)])
    with AnyReader([bag.path]) as reader:
        order = [each.topic for each in sorted(reader.connections, key=lambda each: each.id)]
    assert order.index("/autoware_orientation") < order.index("/fix") < order.index("/fix_gated")


def test_gpsfix_in_full_and_with_a_slower_sky_view(bag):
    sky = [
        "GNGSA,A,3,05,,,,,,,,,,,,2.0,1.0,1.7,4",
        "GPGSV,1,1,01,05,40,083,46,1",
        "GBGSV,1,1,01,05,20,250,,1",
    ]
    log = nmea(gga(0, 4), rmc(0), gst(0, north=0.3, east=0.4, up=1.2), hdt(80.0), *sky)
    fixed, later, stale = bag(log + nmea(gga(1, 5), gga(20, 2)))["gpsfix"]
    assert [each.status.status for each in (fixed, later, stale)] == [19, 20, 18]
    assert (fixed.latitude, fixed.longitude, fixed.altitude) == (30.5, 114.25, 40)
    assert [fixed.err, fixed.err_horz, fixed.err_vert] == approx([2.6, 1, 2.4])
    assert [fixed.track, fixed.speed, fixed.dip] == approx([30, 5.1444, 80], abs=1e-4)
    assert [fixed.err_track, fixed.err_speed, fixed.err_dip] == approx([2.2275, 0.2, 2], abs=1e-4)
    assert (fixed.pdop, fixed.hdop, fixed.vdop, fixed.gdop) == (2, 1, 1.7, -1)
    assert fixed.time == 2371 * 604800 + 29718
    assert fixed.status.header == fixed.header
    assert all(map(math.isnan, (fixed.climb, fixed.pitch, later.speed, later.dip, later.err_dip)))
    for status in (fixed.status, later.status):
        assert (status.satellites_used, list(status.satellite_used_prn)) == (12, [405])
        lists = (getattr(status, f"satellite_visible_{n}") for n in ("prn", "z", "azimuth", "snr"))
        assert list(zip(*lists, strict=True)) == [(5, 40, 83, 46), (405, 20, 250, -1)]
    assert stale.status.satellites_visible == 0


def test_gpsfix_of_a_tilted_vehicle_and_of_no_fix(bag):
    tilted, lost = bag(wire(fpd("11"), gga(1, 0)))["gpsfix"]
    assert (tilted.pitch, tilted.roll, tilted.climb) == (-2.5, 1.5, -0.5)
    assert (lost.status.status, lost.status.position_source) == (-1, 0)
    assert all(map(math.isnan, (lost.latitude, lost.altitude, lost.err_horz, lost.pitch)))


def test_a_gate_that_nothing_passes_is_explained(bag, capsys):
    assert "fix_gated" not in bag(nmea(gga(0), rmc(0)), "--gate-max-sigma=0.1")
    assert "The sigma is 3 m, and gate.max_sigma is 0.1" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("option", "words"),
    [
        ("--local-origin=114.25,30.5,0", "latitude from -90 to 90"),
        ("--local-origin=30.5,114.25", "three numbers"),
        ("--antenna-offset=1,nan,0", "three numbers from -1000 to 1000"),
        ("--gate-min-quality=rtk", "rtk_float"),
        ("--gate-settle=-1", "from 0 to"),
        ("--base-frame=/base", "begins with a slash"),
    ],
)
def test_bad_values_are_refused_with_the_allowed_ones(bag, capsys, option, words):
    with pytest.raises(SystemExit):
        bag(nmea(gga(0)), option)
    assert words in capsys.readouterr().err.splitlines()[-1]

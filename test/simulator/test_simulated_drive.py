"""The simulator against its own truth, read by other libraries where they can."""

import numpy as np
import pynmea2
import pyproj
import pytest

from bd_gnss_driver.navigation import Part, solutions
from bd_gnss_driver.simulator.catalogue import create_device
from support.stream import START_NS, Stream

GEOD = pyproj.Geod(ellps="WGS84")


def drive(epochs, **options):
    """Each epoch's bytes, and its truth."""
    texts = {name: str(value) for name, value in options.items()}
    device = create_device("generic", texts, START_NS / 1e9)
    return [(device.poll(device.next_event), device.latest.truth) for _ in range(epochs)]


def lines(data):
    return [pynmea2.parse(line, check=True) for line in data.decode().splitlines()]


def east_north(origin, point):
    azimuth, _, distance = GEOD.inv(
        origin.longitude, origin.latitude, point.longitude, point.latitude
    )
    return distance * np.array([np.sin(np.radians(azimuth)), np.cos(np.radians(azimuth))])


def test_a_seed_gives_the_same_bytes_and_another_seed_others():
    assert drive(5, seed=3) == drive(5, seed=3) != drive(5, seed=4)


def test_the_user_picks_place_speed_rate_sentences_and_quality():
    epochs = drive(
        3, latitude=-33.5, longitude=-70.5, height=600, speed=10, rate=4, noise=0,
        sentences="RMC,GGA", quality="rtk_float", start_time="2026-12-31T23:59:59.75Z",
    )  # fmt: skip
    (rmc, gga), (next_rmc, _) = lines(epochs[0][0]), lines(epochs[1][0])
    assert (gga.latitude, gga.longitude, gga.gps_qual) == (-33.5, -70.5, 5)
    assert gga.altitude + float(gga.geo_sep) == pytest.approx(600)
    assert rmc.spd_over_grnd == pytest.approx(19.438)
    assert (str(rmc.datetime), str(next_rmc.datetime)) == (
        "2026-12-31 23:59:59.750000+00:00",
        "2027-01-01 00:00:00+00:00",
    )


def test_outages():
    epochs = drive(7, rate=1, sentences="GGA", quality="rtk_fixed", outages="1:2,4:1:single")
    ggas = [lines(data)[0] for data, _ in epochs]
    assert [gga.gps_qual for gga in ggas] == [4, 0, 0, 4, 1, 4, 4]
    assert ggas[1].lat == ""


def test_velocity_and_heading_are_those_of_the_route():
    truths = [truth for _, truth in drive(1000, speed=10, rate=10, sentences="")]
    for before, truth, after in zip(truths, truths[1:], truths[2:], strict=False):
        step = [*east_north(before, after), after.height - before.height]
        assert np.array(step) / 0.2 == pytest.approx(truth.velocity, abs=0.1)
        nose = np.radians(truth.heading)
        assert truth.velocity[:2] == pytest.approx((10 * np.sin(nose), 10 * np.cos(nose)))


def test_the_dops_are_those_of_the_sky():
    for data, _ in drive(8, rate=0.1, latitude=55, longitude=10):
        (solution,) = solutions([data])
        used = [each for each in solution.satellites if each.used]
        assert {each.system.name for each in used} == {"GPS", "BEIDOU"}
        assert len(used) == solution.satellites_used
        up, around = np.radians([(each.elevation, each.azimuth) for each in used]).T
        sight = [np.cos(up) * np.sin(around), np.cos(up) * np.cos(around), np.sin(up), up * 0 + 1]
        east, north, vertical, _ = np.diag(np.linalg.inv(np.array(sight) @ np.array(sight).T))
        assert solution.hdop == pytest.approx(np.sqrt(east + north), abs=0.02)
        assert solution.vdop == pytest.approx(np.sqrt(vertical), abs=0.03)


@pytest.mark.parametrize("quality", ["single", "sbas", "differential", "rtk_float", "rtk_fixed"])
def test_95_percent_of_true_positions_lie_in_the_published_ellipse(quality):
    epochs = drive(
        2000, rate=1, quality=quality, sentences="GGA,GST", latitude=62, seed=len(quality)
    )
    stream = Stream()
    for second, (data, _) in enumerate(epochs):
        stream.send(second, data)
    inside, inside_vertically, correlations, ratios = [], [], [], []
    for epoch, (_, truth) in zip(stream.epochs(Part.FIX), epochs, strict=True):
        east, north, up, shared, _ = epoch.fix.covariance
        error = east_north(truth, epoch.fix)
        inside.append(error @ np.linalg.solve([[east, shared], [shared, north]], error) < 5.991)
        inside_vertically.append((epoch.fix.height - truth.height) ** 2 / up < 3.841)
        correlations.append(abs(shared) / np.sqrt(east * north))
        ratios.append(north / east)
    assert np.mean(inside) == pytest.approx(0.95, abs=0.015)
    assert np.mean(inside_vertically) == pytest.approx(0.95, abs=0.015)
    assert max(correlations) > 0.1
    assert min(ratios) < 0.8


@pytest.mark.parametrize(
    ("profile", "options", "named"),
    [
        ("nonesuch", {}, "generic"),
        ("generic", {"pace": "1"}, "speed"),
        ("generic", {"rate": "nan"}, "rate"),
        ("generic", {"quality": "good"}, "rtk_fixed"),
        ("generic", {"sentences": "GGA,XYZ"}, "XYZ"),
        ("generic", {"outages": "5"}, "START:LENGTH"),
    ],
)
def test_a_bad_choice_is_named(profile, options, named):
    with pytest.raises(ValueError, match=named):
        create_device(profile, options, 0)

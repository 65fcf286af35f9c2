"""Any mix of rates, delays, repeats and order, against what the simulated receiver measured."""

import random

from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from bd_gnss_driver.navigation import Part, Quality, solutions
from bd_gnss_driver.simulator.device import Device, Profile
from bd_gnss_driver.simulator.precision import PRECISION
from bd_gnss_driver.simulator.scenario import Scenario
from support.stream import Stream

# Ten epochs before midnight at 1 Hz, and nearer to it at higher rates.
MIDNIGHT = 1749945600.0
POSITIONS = {"GGA", "RMC", "BESTPOSA", "KSXT"}
HEADINGS = {"KSXT", "HEADINGA", "HPR"}
VELOCITIES = {"RMC", "KSXT", "PSRVELA"}
EPOCHS = 30

# For each sentence: on every how-manyth epoch it comes, and how many seconds late.
MENUS = st.dictionaries(
    st.sampled_from(sorted(POSITIONS | HEADINGS | VELOCITIES | {"GST", "ZDA"})),
    st.tuples(st.sampled_from([1, 1, 2, 5]), st.sampled_from([0, 0, 0.012, 0.12, 0.7, 1.9])),
    min_size=1,
)


def stream_of(rate, menu, chance):
    """The lines in order of arrival, and for each epoch its truth and who spoke of it."""
    profile = Profile("", tuple(menu), PRECISION, Quality.RTK_FIXED)
    device = Device(profile, Scenario(rate=rate, speed=12), MIDNIGHT - 10 / rate)
    measured, arrivals, spoken = [], [], []
    device.on_measurement = measured.append
    for n in range(EPOCHS):
        lines = device.poll((n + 0.5) / rate).splitlines(keepends=True)
        spoken.append(set())
        for (name, (every, delay)), line in zip(menu.items(), lines, strict=True):
            if n % every == 0:
                spoken[-1].add(name)
                copies = [delay + chance.uniform(0, 0.3) / rate * (delay < 1)]
                copies += [chance.uniform(delay, 1.95)] * (chance.random() < 0.1)
                arrivals += [(n / rate + each, line) for each in copies]
    return sorted(arrivals), measured, spoken


def check_values(truth, fix, velocity, attitude):
    if fix:
        assert fix[1:3] == approx((truth.latitude, truth.longitude), abs=1e-8, rel=0)
        assert fix.quality is Quality.RTK_FIXED
        if fix.height is not None:
            assert abs(fix.height - truth.height) <= 1e-3 + 3 * fix.covariance.up**0.5
    if velocity:
        assert velocity[:2] == approx(truth.velocity[:2], abs=0.003)
    if attitude:
        assert abs((attitude.heading.degrees - truth.heading + 180) % 360 - 180) < 0.006


@settings(max_examples=100)
@given(st.sampled_from([1, 5, 20, 100, 200]), MENUS, st.integers(0, 2**32))
def test_each_epoch_comes_once_in_order_with_its_own_values(rate, menu, seed):
    if set(menu) == {"ZDA"}:
        return
    arrivals, measured, spoken = stream_of(rate, menu, random.Random(seed))
    numbers = {round(truth.utc.time_of_day, 3): n for n, truth in enumerate(measured)}

    found = list(solutions([line for _, line in arrivals], prompt=False))
    assert [numbers[round(each.time_of_day, 3)] for each in found] == [
        n for n, names in enumerate(spoken) if names - {"ZDA"}
    ]
    for each in found:
        n = numbers[round(each.time_of_day, 3)]
        assert [bool(each.fix), bool(each.velocity), bool(each.attitude)] == [
            bool(spoken[n] & kind) for kind in (POSITIONS, VELOCITIES, HEADINGS)
        ]
        check_values(measured[n], each.fix, each.velocity, each.attitude)

    stream = Stream()
    for at, line in arrivals:
        stream.send(at, line)
    stream.wait(at + 5)
    for part in (Part.FIX, Part.VELOCITY, Part.ATTITUDE, Part.SOLUTION):
        epochs = stream.epochs(part)
        order = [numbers[round(epoch.time, 3)] for epoch in epochs]
        stamps = [epoch.stamp_ns for epoch in epochs]
        assert order == sorted(set(order)) and stamps == sorted(set(stamps))
        for n, epoch in zip(order, epochs, strict=True):
            check_values(measured[n], epoch.fix, epoch.velocity, epoch.attitude)
    lost = sum(bool(names & POSITIONS) for names in spoken) - len(stream.fixes)
    assert lost <= stream.navigator.tally.dropped

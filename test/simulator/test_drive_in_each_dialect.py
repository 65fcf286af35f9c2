"""One drive, spoken in each dialect, against what the simulated receiver measured."""

import pytest
from pytest import approx

from bd_gnss_driver.navigation import Part, Quality, Settings, solutions
from bd_gnss_driver.protocol import Parser
from bd_gnss_driver.simulator.catalogue import all_profiles
from bd_gnss_driver.simulator.device import Device, Profile
from bd_gnss_driver.simulator.nmea import NMEA
from bd_gnss_driver.simulator.precision import PRECISION, STARNETO, UNICORE
from bd_gnss_driver.simulator.protocol21 import PROTOCOL_21
from bd_gnss_driver.simulator.scenario import Outage, Scenario
from support.stream import Stream

# Saturday 2025-06-14 23:59:30 UTC: the GPS week ends after 12 s, and the UTC day after 30.
START = 1749945570.0
DRIVE = Scenario(latitude=-33.5, longitude=-70.5, speed=12, rate=1, outages=(Outage(20, 3),))
EPOCHS = 40


def speaking(speakers, names):
    return Profile("", tuple(names.split()), speakers, Quality.RTK_FIXED)


# The profile, and the steps of its degrees, its height and its heading.
DIALECTS = {
    "NMEA": (speaking(NMEA, "GGA RMC HDT"), 1e-7 / 60, 1e-3, 1e-3),
    "protocol 2.1": (speaking(PROTOCOL_21, " ".join(PROTOCOL_21)), 1e-7 / 60, 0.01, None),
    "Bynav KSXT": (speaking(PRECISION, "KSXT"), 1e-8, 1e-4, 0.01),
    "Unicore KSXT": (speaking(UNICORE, "KSXT"), 1e-8, 1e-4, 0.01),
    "FPD": (speaking(PRECISION, "FPD"), 1e-9, 1e-3, 1e-3),
    "Bynav HPD": (speaking(PRECISION, "HPD"), 1e-9, 1e-3, 1e-3),
    "Unicore HPD": (speaking(UNICORE, "HPD"), 1e-9, 1e-3, 1e-3),
    "StarNeto HPD": (speaking(STARNETO, "HPD"), 1e-9, 1e-3, 1e-3),
    "GPCHC": (speaking(PRECISION, "GPCHC"), 1e-9, 1e-3, 1e-3),
    "NovAtel logs": (speaking(PRECISION, "BESTPOSA PSRVELA HEADINGA"), 1e-11, 1e-4, 1e-4),
    "Unicore logs": (speaking(UNICORE, "UNIHEADINGA BESTPOSA PSRVELA"), 1e-11, 1e-4, 1e-4),
    "GSI": (speaking(PRECISION, "GSI RMC ORI"), 1e-8 / 60, 1e-4, 1e-6),
    "Trimble": (speaking(PRECISION, "RMC PTNLPJK PTNLAVR"), 1e-7 / 60, 1e-3, 1e-4),
    **{
        name: (speaking(PRECISION, f"GGA RMC {name}"), 1e-7 / 60, 1e-3, step)
        for name, step in {
            "THS": 1e-4,
            "HPR": 1e-4,
            "TRA": 0.01,
            "ATR": 0.01,
            "PASHR": 1e-3,
        }.items()
    },
    "all at once": (speaking(PRECISION, " ".join(PRECISION)), 1e-9, 1e-3, 1e-3),
    "dual_antenna": (all_profiles()["dual_antenna"], 1e-11, 1e-4, 1e-4),
    "ublox": (all_profiles()["ublox"], 1e-9, 1e-4, None),
    "ublox_heading": (all_profiles()["ublox_heading"], 1e-9, 1e-4, 1e-5),
    "septentrio": (all_profiles()["septentrio"], 1e-12, 1e-9, 1e-4),
    "module": (all_profiles()["module"], 1e-7 / 60, 1e-3, None),
}


def drive(profile):
    device, measured = Device(profile, DRIVE, START), []
    device.on_measurement = measured.append
    return [device.poll(second) for second in range(EPOCHS)], measured


@pytest.mark.parametrize("dialect", DIALECTS)
def test_the_drive_comes_back_within_the_dialects_rounding(dialect):
    profile, degree, metre, turn = DIALECTS[dialect]
    chunks, measured = drive(profile)
    parser, stream = Parser(), Stream()
    found = list(solutions(chunks, Settings(), parser))
    for second, chunk in enumerate(chunks):
        stream.pace(second, chunk, 115200)
    stream.wait(EPOCHS)

    assert not parser.damage
    assert [each[:4] for each in stream.fixes] == [each.fix[:4] for each in found]
    for part, name in ((Part.VELOCITY, "velocity"), (Part.ATTITUDE, "attitude")):
        live = [getattr(epoch, name) for epoch in stream.epochs(part)]
        assert live == [value for each in found if (value := getattr(each, name))]
    for solution, truth in zip(found, measured, strict=True):
        fix = solution.fix
        assert solution.utc == truth.utc
        if not truth.has_fix:
            assert (fix.quality, solution.velocity, solution.attitude) == (Quality.NONE, None, None)
            continue
        assert fix[1:3] == approx((truth.latitude, truth.longitude), abs=0.51 * degree, rel=0)
        # Unicore's KSXT alone has no separation, and says so.
        assert fix.height_is_sea_level == (dialect == "Unicore KSXT")
        separation = truth.geoid_separation * fix.height_is_sea_level
        assert fix.height + separation == approx(truth.height, abs=0.51 * metre)
        east, north, up = solution.velocity
        assert (east, north) == approx(truth.velocity[:2], abs=0.002)
        assert up is None or up == approx(truth.velocity[2], abs=0.001)
        if turn is None:
            assert solution.attitude is None
        else:
            error = (solution.attitude.heading.degrees - truth.heading + 180) % 360 - 180
            assert abs(error) <= 0.51 * turn

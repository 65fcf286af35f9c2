"""A replay's faults, judged by the same drive without them."""

import math

import pytest
from pyproj import Geod

from bd_gnss_driver.navigation import Settings, solutions
from bd_gnss_driver.navigation._model.fault import parse_fault
from support.lines import gga, gst, hdt, nmea, rmc

MIDNIGHT = 86400 - 29700  # on the clock of `lines`


def drive(seconds=None, quality=4):
    times = [n / 10 for n in range(60)] if seconds is None else seconds
    return b"".join(nmea(gga(t, quality), rmc(t), gst(t), hdt(350)) for t in times)


def solved(log, *faults):
    settings = Settings(faults=tuple(map(parse_fault, faults)))
    return [each.as_dict() for each in solutions([log], settings, prompt=False)]


def moved(before, after):
    ends = (row[name] for row in (before, after) for name in ("longitude", "latitude"))
    azimuth, _, metres = Geod(ellps="WGS84").inv(*ends)
    return metres * math.sin(math.radians(azimuth)), metres * math.cos(math.radians(azimuth))


@pytest.mark.parametrize(
    "fault", ["outage:1.1:2.2", "degrade:1.1:2.2:single", "jump:1.1:2.2:3", "turn:1.1:2.2:20"]
)
def test_it_covers_its_start_but_not_its_end(fault):
    rows = zip(solved(drive()), solved(drive(), fault), strict=True)
    changed = [n for n, (a, b) in enumerate(rows) if a | {"doubts": 0} != b | {"doubts": 0}]
    assert changed == list(range(11, 33))


def test_an_outage_leaves_only_the_time():
    row = solved(drive(), "outage:1:1")[15]
    assert (row["quality"], row["time"]) == ("none", "2025-06-15T08:15:01.500Z")
    assert {row[name] for name in ("latitude", "height", "sigma", "velocity", "heading")} == {None}


def test_a_lower_quality_has_its_sigma_and_a_higher_one_is_never_made():
    row = solved(drive(), "degrade:1:1:single")[15]
    assert (row["quality"], row["sigma"]) == ("single", [3, 3, 6])
    assert solved(drive(quality=1), "degrade:1:1:rtk_float") == solved(drive(quality=1))


def test_a_jump_and_a_drift_go_east_and_add_up():
    clean, faulty = solved(drive()), solved(drive(), "jump:1:4:-3", "drift:2:2:0.5")
    for index, east in ((15, -3), (30, -2.5), (45, -3), (55, 0)):
        assert moved(clean[index], faulty[index]) == pytest.approx((east, 0), abs=1e-4)


def test_the_doubts_see_the_faults():
    still = b"".join(nmea(gga(n / 10, 4), rmc(n / 10, knots=0), hdt(350)) for n in range(60))
    rows = solved(still, "jump:2:1:3", "turn:4:1:90")
    assert [rows[n]["doubts"] for n in (19, 20, 40)] == [[], ["position_jump"], ["heading_jump"]]
    assert rows[40]["heading"] == 80


@pytest.mark.parametrize(
    ("seconds", "lost"),
    [
        ([(MIDNIGHT + n - 2 + 29700) % 86400 - 29700 for n in range(8)], [3, 4]),
        ([0, 1, *range(5000, 5006)], [3, 4]),
        ([*range(8), *range(8)], [3, 4, 11, 12]),
    ],
    ids=["midnight", "a jump of the clock", "a loop"],
)
def test_the_seconds_count_on_through(seconds, lost):
    rows = solved(b"".join(nmea(gga(t)) for t in seconds), "outage:3:2")
    assert [n for n, row in enumerate(rows) if row["quality"] == "none"] == lost


@pytest.mark.parametrize(
    "text",
    [
        *("", "tunnel:1:2", "outage:1", "outage:1:2:3", "outage:-1:2", "outage:1:0", "jump:1:2"),
        *("outage:nan:2", "jump:1:2:inf", "drift:1:2:fast", "degrade:1:2:none", "turn:1:2:400"),
    ],
)
def test_a_malformed_fault_is_named_with_an_example_that_works(text):
    with pytest.raises(ValueError, match=f"^{text!r} is no fault") as refusal:
        parse_fault(text)
    example = str(refusal.value).rpartition("as in ")[2]
    assert str(parse_fault(example)) == example

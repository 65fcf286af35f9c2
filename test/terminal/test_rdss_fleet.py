"""Positions are stored and bounded, and each card's last one outlives the others."""

import pytest

from bd_gnss_driver.terminal.rdss._fleet import measured_ns
from support.rdss import Rig


def report(sender, minutes):
    return f"BDWAA,0,,{sender:07d},081500.00,30{minutes:02d}.0000,S,11415.0000,W,40.0,M"


def dwr(kind, address, time="081500.00", ambiguous="V"):
    return (
        f"BDDWR,{kind},{address:07d},{time},3100.0000,N,11415.0000,E,40,M,-14,M,0,A,{ambiguous},L"
    )


def stored(rig):
    page = rig.station.store.positions_page(0, 0, 100)
    return [(each.address, round(each.latitude, 2)) for each in page.values()]


def test_a_silent_boat_is_not_pushed_out_and_survives_a_kill(tmp_path):
    rig = Rig(tmp_path / "store", history_limit=2)
    rig.hear(report(7, 30), "BDTXR,1,0000007,2,,A461", "BDTXR,1,0000009,2,,A462")
    for minutes in (0, 6, 12, 18, 24):
        rig.hear(report(8, minutes))
    before = rig.station.fleet.members
    rig.restart()
    assert stored(rig) == [(7, -30.5), (8, -30.2), (8, -30.3), (8, -30.4)]
    members = rig.station.fleet.members
    assert members == before
    assert members[7].position[3:7] == (8.25 * 3600, -30.5, -114.25, 40.0)
    assert (members[7].message.data, members[9].position) == (b"a", None)


def test_an_own_doubtful_or_older_position_is_stored_but_is_not_the_last(tmp_path):
    rig = Rig(tmp_path / "store")
    rig.hear(report(7, 30), dwr(1, 243285), dwr(1, 5), dwr(3, 7, ambiguous="A"))
    rig.hear(dwr(2, 7, "081400.00"))
    rig.restart()
    members = rig.station.fleet.members
    assert (list(members), members[7].position.latitude, len(stored(rig))) == ([7], -30.5, 5)
    rig.hear(dwr(2, 7, "081600.00"))
    assert (members[7].position.latitude, members[7].position.emergency) == (31, True)


def test_positions_wait_for_a_store_that_is_in_use(tmp_path):
    first = Rig(tmp_path / "store")
    first.hear(report(7, 0), report(8, 0))
    second = Rig(tmp_path / "store", receiver="generic")
    second.hear(report(7, 30))
    assert list(second.station.fleet.members) == [7]
    first.station.store.close()
    second.wait(6)
    places = {card: each.position.latitude for card, each in second.station.fleet.members.items()}
    assert (places, len(stored(second))) == ({7: -30.5, 8: -30.0}, 3)


def test_the_cards_are_bounded():
    rig = Rig(history_limit=2000)
    rig.hear(*(report(sender, 0) for sender in range(1, 1101)))
    assert list(rig.station.fleet.members) == list(range(101, 1101))
    assert len(rig.station.store.latest_positions()) == 1000


@pytest.mark.parametrize(
    ("arrival", "time_of_day", "measured"),
    [(86410, 86395, 86395), (86395, 5, 86405), (90000, 36000, 36000), (90000, None, 90000)],
)
def test_a_position_is_dated_by_its_arrival(arrival, time_of_day, measured):
    assert measured_ns(arrival * 10**9, time_of_day) == measured * 10**9

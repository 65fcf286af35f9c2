"""Never shown twice, never DELIVERED in error, never early: a day of 20 boats and a shore."""

from support.fleet import HOUR, Sea


def test_a_day_with_losses_and_kills():
    sea = Sea(seed=0).run(24 * HOUR)
    shown, delivered = sea.check()
    # Five tries that each arrive 7 times in 10, and are answered 49 times in 100, give 99.8 % and
    # 96.5 %. Kills and split messages take a little off.
    assert shown > 0.98
    assert delivered > 0.93
    assert len(sea.sent) > 450
    assert sea.shore.kills > 10
    assert sum(boat.kills for boat in sea.boats) > 50
    members = sea.shore.station.fleet.members
    assert all(members[boat.address].position.longitude == 122.25 for boat in sea.boats)

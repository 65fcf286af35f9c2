"""How many boats one shore card can answer. It prints the table of docs/short-messages.md."""

import pytest

from support.fleet import HOUR, Sea


@pytest.mark.parametrize("boats", [10, 20, 40, 60, 80, 120])
def test_a_day_at_sea(boats):
    sea = Sea(seed=1, boats=boats).run(24 * HOUR)
    shown, delivered = sea.check()
    tries = sum(sea.slots[boat]["messages"] for boat in sea.boats) / boats
    shore = sea.slots[sea.shore].total()
    print(f"\n| {boats} | {shown:.1%} | {delivered:.1%} | {tries:.0f} | {shore} |")

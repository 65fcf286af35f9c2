"""How many boats one shore card can answer. It prints the table of docs/short-messages.md."""

import pytest

from support.fleet import HOUR, Sea


@pytest.mark.parametrize("boats", [10, 20, 40, 60, 80, 120])
def test_days_at_sea(boats):
    seas = [Sea(seed, boats).run(24 * HOUR) for seed in range(3)]
    shown, delivered = (sum(each) / 3 for each in zip(*(sea.check() for sea in seas), strict=True))
    shore = sum(sea.slots[sea.shore].total() for sea in seas) / 3
    tries = sum(sea.slots[boat]["messages"] for sea in seas for boat in sea.boats) / 3 / boats
    print(f"\n| {boats} | {shown:.1%} | {delivered:.1%} | {tries:.0f} | {shore:.0f} |")

"""The fuzzer's targets as quick, seeded property tests, through to serialised ROS messages."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

pytest.importorskip("rclpy")
from support import fuzz_targets


@pytest.mark.parametrize("target", fuzz_targets.TARGETS)
@settings(max_examples=60)
@given(data=st.binary(max_size=300), choice=st.integers(0, 255))
def test_any_bytes(target, data, choice):
    target(data, choice)


def test_odd_values_with_a_good_checksum_in_every_field_of_every_sentence():
    chance = random.Random(0)
    for sample in fuzz_targets.SAMPLES:
        fields = sample.rpartition(b"*")[0].split(b",")
        lines = [
            b",".join([*fields[:place], odd, *fields[place + 1 :]]) + b"*"
            for place in range(1, len(fields))
            for odd in chance.sample(fuzz_targets.ODD_FIELDS, 3)
        ]
        for line in lines:
            fuzz_targets.sentences(line, chance.randrange(64, 96))


def test_a_sigma_whose_square_is_zero_gives_no_variance_of_zero():
    fuzz_targets.sentences(b"$PASHR,081500.00,37.1,T,1.0,2.0,0,1e-320,1e-320,1e-320,2*", 96)

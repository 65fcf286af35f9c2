import datetime
import math
import random
import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bd_gnss_driver.terminal.aiding import InertialState
from bd_gnss_driver.terminal.rtcm import Framer
from support.corrections import rtcm
from support.lines import nmea

# The example of message 1005 in the RTCM 3 standard.
STATION = bytes.fromhex("D300133ED7D30202980EDEEF34B4BD62AC0941986F33360B98")


def test_a_published_frame_passes_and_no_flipped_bit_does():
    assert rtcm(STATION[3:-3]) == STATION
    assert Framer().feed(STATION) == [STATION]
    for bit in range(len(STATION) * 8):
        damaged = (int.from_bytes(STATION, "big") ^ 1 << bit).to_bytes(len(STATION), "big")
        assert Framer().feed(damaged + STATION) == [STATION]


@given(st.integers())
def test_frames_among_noise_in_any_chunking(seed):
    rng = random.Random(seed)
    frames = [rtcm(rng.randbytes(rng.choice([0, 1, 19, 200, 1023]))) for _ in range(4)]
    noises = [b"", b"\xd3", b"\xd3\x03\xff", b"ICY 200 OK\r\n", STATION[:-1], rng.randbytes(30)]
    stream = b"".join(rng.choice(noises) + frame for frame in frames)
    cuts = sorted(rng.randrange(len(stream)) for _ in range(rng.choice([0, 3, 50])))
    framer = Framer()
    pieces = [stream[a:b] for a, b in zip([0, *cuts], [*cuts, None], strict=True)]
    assert [frame for piece in pieces for frame in framer.feed(piece)] == frames
    assert framer.skipped_bytes == len(stream) - sum(map(len, frames))


def test_endless_false_headers_are_not_kept():
    framer = Framer()
    for _ in range(10):
        assert framer.feed(b"\xd3\x03\xff" * 1000) == []
    assert framer.skipped_bytes > 30_000 - 1029


# A Sunday, when BeiDou time is 4 s ahead of UTC.
SUNDAY = int(datetime.datetime(2026, 12, 20, tzinfo=datetime.timezone.utc).timestamp())
STATE = InertialState(
    (SUNDAY + 300) * 10**9 + 250_000_000, 0.0, 90.0, 100.0, (1.0, 2.0, 3.0), (0.1, 0.2, -0.3)
)


def test_ihi_has_north_before_east():
    assert STATE.as_sentence() == nmea("CCIHI,000500.25,2.0,1.0,3.0,0.2,0.1,-0.3")
    last_moment = STATE._replace(utc_ns=SUNDAY * 10**9 - 1000)
    assert last_moment.as_sentence().startswith(b"$CCIHI,000000.00,")


def test_the_binary_frame_is_in_ecef_and_beidou_time():
    # On the equator at 90 E, east is -X, up is Y and north is Z.
    frame = STATE.as_frame(None, "sum")
    assert frame[:4] == b"\x55\xaa\x01\x29"
    assert struct.unpack(">9iIBB", frame[4:]) == (
        *(0, 637_823_700, 0, -100, 300, 200, -100, -300, 200),
        *(2_500_000, 304 - 256, sum(frame[:-1]) % 256),
    )
    assert STATE.as_frame(19, "sum")[-2] == 305 - 256


@pytest.mark.parametrize("value", [math.nan, math.inf, -1e9])
def test_values_that_do_not_fit_are_refused(value):
    for name in ("velocity", "acceleration"):
        state = STATE._replace(**{name: (0.0, value, 0.0)})
        with pytest.raises(ValueError, match=name):
            state.as_sentence()
        with pytest.raises(ValueError, match=name):
            state.as_frame(None, "xor")
    for name in ("latitude", "longitude", "height"):
        with pytest.raises(ValueError, match=r"latitude|height|INS"):
            STATE._replace(**{name: value}).as_frame(None, "xor")

"""What a stream of RTCM must carry for a rover, whatever its source."""

from pyproj import Transformer

from bd_gnss_driver.terminal._rtcm_stream import RtcmStream
from bd_gnss_driver.terminal.rtcm import encode_base_position
from support.corrections import rtcm

TO_ECEF = Transformer.from_crs("EPSG:4979", "EPSG:4978").transform
ROVER = (30.5, 114.25, 40.0)


def message(number):
    return rtcm((number << 4).to_bytes(2, "big") + bytes(20))


def base(latitude=30.5, height=40.0):
    return encode_base_position(TO_ECEF(latitude, 114.25, height))


def stream_of(*frames, seconds=20):
    stream = RtcmStream()
    for now in range(seconds):
        for frame in frames:
            stream.feed(frame, now)
    return stream


def test_a_good_stream_names_its_systems():
    stream = stream_of(base(), *map(message, (1004, 1012, 1097, 1124, 1230, 1044)), rtcm(b""))
    assert stream.problem(20, ROVER) is None
    assert stream.values(20, ROVER)["systems"] == "beidou galileo glonass gps"


def test_a_base_that_is_far_away_is_named():
    # A degree of latitude is 110.9 km here.
    assert "111 km away" in stream_of(base(31.5), message(1074)).problem(20, ROVER)


def test_a_stream_needs_a_position_and_observations_but_has_time_for_them():
    assert stream_of(message(1074), seconds=5).problem(5, ROVER) is None
    assert "no base position" in stream_of(message(1074)).problem(20, ROVER)
    assert "no observations" in stream_of(base()).problem(20, ROVER)
    assert stream_of(message(4072), message(1074)).problem(20, ROVER) is None


def test_a_change_of_the_position_is_a_warning_for_a_while():
    stream = stream_of(base(), message(1074))
    for now in range(20, 100):
        stream.feed(base(height=40.25), now)
        stream.feed(message(1074), now)
        assert ("changed by 0.250 m" in (stream.problem(now, ROVER) or "")) == (now < 80)
    assert stream.moves == 1

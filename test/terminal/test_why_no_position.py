import random

import pytest

from bd_gnss_driver.navigation import Settings
from bd_gnss_driver.protocol import Parser
from bd_gnss_driver.terminal._silence import NoPositionCheck, why_no_position
from support.frames import casic, rtcm_1005, sbf, ubx
from support.lines import gga, hdt, nmea, with_crc

BODY = bytes(range(92))
UBX, SBF, RTCM = ubx(BODY, 0x0215), sbf(BODY, 4027), rtcm_1005(BODY)
SKY = nmea("GPGSV,1,1,01,05,20,300,30")
RANGE = with_crc("RANGEA,COM1,0,60.0,FINESTEERING,2371,29718.0,00000000,0,1;0")


@pytest.mark.parametrize(
    ("sample", "coming", "cure"),
    [
        (SKY + nmea(hdt(30), "PXYZ,1"), "GSV, HDT and PXYZ", "Turn on GGA"),
        (RANGE, "RANGEA", "BESTPOS, INSPVAX, BESTNAV"),
        (casic(1, 99, bytes(8)), "CASIC 01-63", "NAV-PV together with NAV-TIMEUTC"),
        (UBX[9:] + UBX + SKY, "GSV and UBX 02-15", "Turn on NAV-PVT"),
        (SBF, "SBF 4027", "setSBFOutput"),
        (RTCM * 2, "RTCM frames", "the rover's own port"),
        (SKY + nmea(gga(place="9930.0,N,11415.0,E")) * 2, "GSV", "refused (impossible field)"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_it_names_what_comes_and_what_to_turn_on(sample, coming, cure):
    why = why_no_position(sample)
    assert why.startswith(f"The receiver sends {coming}, but nothing that gives a position")
    assert cure in why


def test_a_position_even_with_no_fix_needs_no_explanation():
    assert why_no_position(UBX + nmea(gga())) is None
    assert why_no_position(SKY + nmea("GNGGA,,,,,,0,,,,,,,,")) is None


def test_noise_and_damaged_frames_are_not_taken_for_a_protocol():
    damaged = b"".join(frame[:20] + frame[21:] for frame in (UBX, SBF, RTCM) for _ in range(3))
    assert why_no_position(damaged + random.Random(1).randbytes(60_000)) is None


def test_a_real_receiver_that_sends_only_raw_observations(captures):
    records = Parser().feed((captures / "binary/raw-observations.ubx").read_bytes())
    log = b"".join(each.wire for each in records if each.type == "unknown")
    assert why_no_position(log).startswith("The receiver sends UBX 02-13 and UBX 02-15, but")


def test_a_live_stream_is_explained_after_a_while_and_only_while_it_lasts():
    no_position = NoPositionCheck(3.0)

    def after(now, data):
        no_position.feed(data)
        no_position.check(now, Settings(), True)
        return no_position.explanation or ""

    assert [after(now, SKY) for now in (10.0, 12.9)] == ["", ""]
    assert "sends GSV," in after(13.0, SKY)
    assert "sends UBX 02-15," in after(16.0, UBX)
    assert after(19.0, b"") == ""
    assert after(22.0, SKY)
    no_position.reset()
    assert after(30.0, SKY) == ""


@pytest.mark.parametrize("beams", ["BDBSI,01,03,3,2,2,0,3,0,0,3,0,0", "BDPWI,000000.00,00,00"])
def test_a_short_message_terminal_need_not_send_positions(beams):
    no_position = NoPositionCheck(3.0)
    for now, data in enumerate([nmea(beams), b"", SKY, SKY]):
        no_position.feed(data)
        no_position.check(3.0 * now, Settings(), True)
        assert no_position.explanation is None

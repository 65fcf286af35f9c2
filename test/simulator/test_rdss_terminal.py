"""The simulated terminals' short messages, in lines written by hand."""

import pytest

from bd_gnss_driver.simulator.catalogue import create_device
from support.lines import nmea
from support.rdss import txa


def terminal(profile="bd21", **options):
    device = create_device(profile, {"sentences": "", "rate": "0.1", **options}, 1767225600.0)
    device.poll(0.0)
    return device


def test_it_enforces_the_interval_and_delivers_to_its_own_card():
    device = terminal()
    assert device.receive(nmea("CCICA,0,00"), 0) == nmea(
        "BDICI,0654321,00654321,0000000,6,60,3,N,0"
    )
    assert device.receive(txa("hi"), 1) == nmea("BDFKI,TXA,Y,Y,0,0000")
    assert device.poll(2) == nmea("BDTXR,1,0654321,2,,A46869")
    assert device.receive(txa("hi"), 3) == nmea("BDFKI,TXA,N,Y,0,0058")
    assert device.receive(nmea("CCDWA,0000000,V,1,L,,0,,,0"), 60) == nmea("BDFKI,DWA,N,Y,0,0001")
    assert device.receive(nmea("CCCXA,1,1,"), 61) == nmea("BDFKI,CXA,Y,Y,0,0000")
    assert device.poll(62) == nmea("BDTXR,4,0654321,2,0000,A46869")


@pytest.mark.parametrize(("size", "verdict"), [(77, b",Y,Y,"), (78, b",N,Y,")])
def test_it_enforces_the_limit(size, verdict):
    assert verdict in terminal().receive(txa("x" * size), 0)


def test_it_loses_beams_keeps_silence_and_drops_answers():
    device = terminal(beam_outages="0:10", drop_answers="3")
    assert b"BDBSI,00,00,0,0,0" in device.receive(nmea("CCRMO,BSI,2,0"), 0)
    assert device.receive(txa("a"), 1) == nmea("BDFKI,TXA,N,Y,4,0000")
    device.receive(nmea("CCJMS,E"), 11)
    assert device.receive(txa("a"), 11) == nmea("BDFKI,TXA,N,Y,3,0000")
    device.receive(nmea("CCJMS,N"), 12)
    assert device.receive(txa("a"), 12) == b""
    assert device.poll(13) == nmea("BDTXR,1,0654321,2,,A461")


def test_bds3_reaches_a_second_terminal(tmp_path):
    first, second = terminal("bd3", air=str(tmp_path)), terminal(air=str(tmp_path))
    assert first.receive(nmea("CCTCQ,0654321,2,1,2,01FF,0"), 0) == nmea("BDFKI,000000,TCQ,Y,0,0")
    assert first.receive(txa("a"), 0.5) == nmea("BDFKI,000000,TCQ,N,1,60")
    assert second.poll(0.5) == nmea("BDTXR,1,4654321,1,,01FF")
    second.receive(txa("hi", 4654321), 0.6)
    assert first.poll(0.9) == nmea("BDTCI,0654321,4654321,2,000000,3,0,A46869")


def test_a_delayed_answer_comes_after_the_message_itself():
    device = terminal(answer_delay="5")
    assert device.receive(txa("a"), 1) == b""
    assert device.poll(5.9) == nmea("BDTXR,1,0654321,2,,A461")
    assert device.poll(6) == nmea("BDFKI,TXA,Y,Y,0,0000")


def test_positions_reports_and_timing():
    device = terminal(interval="1", subordinates="7")
    truth, times = device.latest.truth, iter(range(1, 9))

    def ask(body):
        now = next(times)
        assert device.receive(nmea(body), now) == nmea(f"BDFKI,{body[2:5]},Y,Y,0,0000")
        return [line[1:-3].split(",") for line in device.poll(now + 0.5).decode().splitlines()]

    for body, whose, count in (
        ("CCDWA,0000000,A,1,L,,0,,,0", ["1", "0654321"], 1),
        ("CCWBA,0654321,L,0,0", ["3", "0654321"], 1),
        ("CCCXA,0,2,0000007", ["2", "0000007"], 2),
    ):
        replies = ask(body)
        assert [fields[:4] for fields in replies] == [["BDDWR", *whose, "000000.00"]] * count
        north, east = (float(replies[0][index]) for index in (4, 6))
        place = [value // 100 + value % 100 / 60 for value in (north, east)]
        assert place == pytest.approx([truth.latitude, truth.longitude], abs=1e-4)
        assert replies[0][13] == ("A" if "DWA" in body else "V")
    assert ask("CCCXA,0,1,0000008") == []
    [report] = ask("CCWAA,1,0,0654321,081500.00,3030.0000,N,11415.0000,E,40.0,M")
    assert ",".join(report) == "BDWAA,0,,0654321,081500.00,3030.0000,N,11415.0000,E,40.0,M"
    [time] = ask("CCDSA,0654321,2,V,,,0,0,0")
    assert (time[:6], time[11]) == (["BDZDA", "1", "000000.00", "01", "01", "2026"], "Y")


@pytest.mark.parametrize("option", [{"card": "-1"}, {"level": "9"}, {"beam_outages": "5"}])
def test_a_bad_option_is_named(option):
    with pytest.raises(ValueError, match=next(iter(option))):
        terminal(**option)


@pytest.mark.parametrize(
    ("shore", "command", "receipts"),
    [
        ({}, "CCJMS,N", "1,0000,0000"),
        ({"beam_outages": "0:10"}, "CCJMS,N", "0"),
        ({}, "CCJMS,E", "0"),
        ({"card": "8"}, "CCJMS,N", "0"),
    ],
)
def test_only_a_terminal_that_has_the_message_gives_a_receipt(tmp_path, shore, command, receipts):
    boat, other = terminal(air=str(tmp_path)), terminal(air=str(tmp_path), **{"card": "7", **shore})
    other.receive(nmea(command), 0)
    boat.receive(txa("MAYDAY", 7), 0)
    other.poll(1), other.poll(20), boat.poll(21)
    boat.receive(nmea("CCCXA,1,3,0000007"), 60)
    assert boat.poll(61) == nmea(f"BDHZR,0000007,{receipts}")


def test_a_terminal_that_was_off_gets_a_message_only_by_asking(tmp_path):
    terminal(air=str(tmp_path)).receive(txa("hi", 7), 0)
    late = terminal(air=str(tmp_path), card="7")
    assert late.poll(1) == b""
    late.receive(nmea("CCCXA,1,1,"), 2)
    assert late.poll(3) == nmea("BDTXR,4,0654321,2,0000,A46869")


def test_the_air_loses_a_share_by_seed_and_the_sender_cannot_tell():
    def arrivals(seed):
        device, arrived = terminal(air_loss="0.3", interval="1", seed=seed), []
        for second in range(400):
            assert device.receive(txa("a"), second) == nmea("BDFKI,TXA,Y,Y,0,0000")
            arrived.append(bool(device.poll(second + 0.5)))
        return arrived

    assert arrivals("1") == arrivals("1") != arrivals("2")
    # Three standard deviations of the binomial are 27.
    assert sum(arrivals("1")) == pytest.approx(280, abs=27)

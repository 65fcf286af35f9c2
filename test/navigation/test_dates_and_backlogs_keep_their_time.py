import pytest

from bd_gnss_driver.navigation import Part, solutions
from support.lines import PLACE, gga, hdt, nmea, rmc
from support.stream import START_NS, Stream


def gga_at(time):
    return f"GNGGA,{time},{PLACE},1,12,1.0,50.0,M,-10.0,M,,"


def rmc_at(time, date, status="A"):
    return f"GNRMC,{time},{status},{PLACE},0.0,,{date},,"


def times(*bodies):
    return [solution.as_dict()["time"] for solution in solutions([nmea(*bodies)])]


def test_the_date_crosses_midnight_and_a_leap_second():
    assert times(rmc_at("235959.5", "311216"), gga_at("235960.5"), gga_at("000000.5")) == [
        "2016-12-31T23:59:59.500Z",
        "2016-12-31T23:59:60.500Z",
        "2017-01-01T00:00:00.500Z",
    ]


def test_a_date_lasts_for_days_of_sentences_without_one():
    hours = [gga_at(f"{hour % 24:02d}0000") for hour in range(1, 50)]
    assert times(rmc_at("000000", "280224"), *hours)[-1] == "2024-03-01T01:00:00.000Z"


def test_the_made_up_date_before_a_first_fix_is_not_carried_on():
    assert times(rmc_at("235950", "050180", "V"), gga_at("081500"))[1] is None
    stream = Stream()
    stream.send(0, nmea(rmc_at("235950", "050180", "V")))
    stream.wait(1)
    assert stream.epochs(Part.TIME) == []


def test_the_receivers_clock_is_trusted_through_an_outage():
    stream = Stream(time_source="gnss")
    stream.send(5, nmea(rmc(0)))
    stream.send(6, nmea(gga(1, 0)))
    stream.wait(7)
    assert stream.stamps() == stream.stamps(Part.TIME) == [0, 1]


def test_gnss_stamps_for_sentences_without_a_time_keep_to_the_receivers_scale():
    stream = Stream(time_source="gnss")
    stream.send(100, nmea(rmc(0), hdt(1)))
    stream.send(100.5, nmea(hdt(2)))
    stream.wait(101)
    assert stream.stamps(Part.ATTITUDE) == [0, 0.5]


def test_the_host_stamp_is_the_time_of_the_first_byte():
    stream = Stream()
    for n in range(3):
        stream.pace(n + 0.25, nmea(rmc(n), gga(n)), 9600)
    assert stream.stamps() == [0.25, 1.25, 2.25]


def test_a_cut_off_sentence_does_not_lend_its_time_to_the_next():
    stream = Stream()
    stream.send(0, nmea(gga(0)) + nmea(rmc(0))[:20])
    stream.send(1, nmea(gga(1)) + nmea(rmc(1))[:20])
    stream.pace(2, nmea(gga(2)), 9600)
    assert stream.stamps() == [0, 1, 2]


@pytest.mark.parametrize("warm", [False, True])
def test_a_backlog_keeps_its_age(warm):
    stream = Stream()
    if warm:
        stream.send(-0.5, nmea(gga(-1), hdt(0)))
    stream.send(10, nmea(gga(0), hdt(0), gga(5), hdt(0), gga(10), hdt(0)))
    stream.wait(11)
    assert stream.stamps()[warm:] == stream.stamps(Part.ATTITUDE)[warm:] == [0, 5, 10]


def test_a_buffer_that_overflowed_holds_nothing_new():
    stream = Stream()
    stream.send(0, nmea(gga(0)))
    stream.send(600, nmea(*(gga(n) for n in range(1, 60))))
    stream.send(601, nmea(gga(601)))
    assert stream.stamps() == [*range(60), 601]


def test_a_clock_that_is_set_back_holds_nothing_up():
    stream = Stream()
    stream.send(0, nmea(gga(0)))
    stream.navigator.advance(START_NS - 3600 * 10**9)
    assert len(stream.fixes) == 1


def test_a_backlog_that_trickles_in_keeps_its_age():
    stream = Stream()
    for n in range(40):
        held_up = 20 <= n < 28
        stream.send(5.5 + n / 1000 if held_up else n / 5, nmea(gga(n / 5)))
    assert stream.stamps()[:27] == pytest.approx([n / 5 for n in range(27)])
    assert stream.stamps()[28:] == pytest.approx([n / 5 for n in range(28, 40)])


def test_a_delay_that_stays_is_a_step_of_a_clock():
    stream = Stream()
    for n in range(12):
        stream.send(n + (30 if n >= 8 else 0), nmea(gga(n)))
    assert stream.stamps()[9:] == [39, 40, 41]


def test_a_date_from_before_any_fix_is_not_published():
    stream = Stream()
    stream.send(0, nmea("GNZDA,000001.00,06,01,1980,,"))
    stream.send(1, nmea("GNZDA,081501.00,15,06,2025,,"))
    stream.wait(2)
    assert [epoch.receiver_ns for epoch in stream.epochs(Part.TIME)] == [START_NS + 10**9]

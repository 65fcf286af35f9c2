"""Positions, reports and queries share the card's slot with messages."""

import pytest

from bd_gnss_driver.terminal.rdss import requests
from bd_gnss_driver.terminal.rdss.errands import MOST_ERRANDS, Errand
from bd_gnss_driver.terminal.rdss.model import Refused, State
from bd_gnss_driver.terminal.rdss.positions import Source
from bd_gnss_driver.terminal.rdss.requests import OwnFix, Query
from support.lines import nmea
from support.rdss import YES, Rig

FIX = OwnFix(29700.256, -30.999999999, 114.2512345, 40.04)


def dwr(kind=1, address=243285, place="2240.4051,N,11402.5601,E"):
    return f"BDDWR,{kind},{address:07d},021549.65,{place},47,M,-3,M,1,V,V,L"


def names(rig):
    return [frame[3:6].decode() for frame in rig.requests]


def answer_all(rig, count):
    for _ in range(count):
        rig.hear(f"BDFKI,{names(rig)[-1]},Y,Y,0,0000")
        rig.wait(60.5)


@pytest.mark.parametrize(
    ("errand", "body"),
    [
        (lambda: requests.position_request(True, 2.5, None), "CCDWA,0000000,A,1,L,,2.5,,,0"),
        (lambda: requests.position_request(False, 0, 35), "CCDWA,0000000,V,0,L,35,,,,0"),
        (lambda: requests.position_request(False, 0, 17000), "CCDWA,0000000,V,0,H,,17000,,,0"),
        (lambda: requests.rdss_report(7, 120, 400), "CCWBA,0000007,H,400,0"),
        (
            lambda: requests.gnss_report(7, 120, lambda: FIX),
            "CCWAA,1,0,0000007,081500.25,3100.0000,S,11415.0741,E,40.0,M",
        ),
        (lambda: requests.query(Query.LATEST_MESSAGE, 0, 0, int), "CCCXA,1,1,"),
        (lambda: requests.query(Query.MESSAGE_FROM, 7, 0, int), "CCCXA,1,2,0000007"),
        (lambda: requests.query(Query.POSITIONS, 7, 3, int), "CCCXA,0,3,0000007"),
    ],
)
def test_the_request(errand, body):
    rig = Rig()
    rig.run(errand())
    assert rig.requests == [nmea(body)]


def test_a_fast_report_takes_turns_with_messages_and_is_built_in_its_slot():
    rig = Rig()
    rig.run(requests.gnss_report(7, 1, lambda: FIX._replace(time=rig.steady)))
    rig.send("a"), rig.send("b")
    answer_all(rig, 5)
    assert names(rig) == ["WAA", "TXA", "WAA", "TXA", "WAA", "WAA"]
    assert rig.times == [60.5 * count for count in range(6)]
    assert b",001841.00," in rig.requests[2]  # 1121 s


def test_a_report_keeps_its_period_until_it_is_stopped():
    rig = Rig()
    rig.run(requests.rdss_report(7, 121, 0))
    for _ in range(2):
        rig.hear("BDFKI,WBA,Y,Y,0,0000")
        rig.wait(121)
    assert rig.station.errands.stop_reports(0) == 1
    rig.wait(1000)
    assert rig.times == [0, 121, 242]


def test_without_a_fix_a_report_waits_and_messages_pass():
    fixes = [None]
    rig = Rig()
    with pytest.raises(Refused, match="no fresh GNSS fix"):
        requests.gnss_report(7, 0, lambda: None)
    rig.run(requests.gnss_report(7, 60, lambda: fixes[-1]))
    rig.send("a")
    rig.hear(YES)
    rig.wait(200)
    fixes.append(FIX)
    rig.wait(1)
    assert names(rig) == ["TXA", "WAA"]


def test_an_emergency_goes_first_and_priority_passes_a_routine_report():
    rig = Rig()
    rig.send("a")
    rig.run(requests.rdss_report(7, 1, 0))
    rig.send("b", priority=1), rig.send("c", priority=1)
    answer_all(rig, 1)
    rig.run(requests.position_request(True, 0, None))
    answer_all(rig, 3)
    assert names(rig) == ["TXA", "TXA", "DWA", "TXA", "WBA"]


def test_an_errand_holds_the_slot_over_a_restart(tmp_path):
    rig = Rig(tmp_path / "store")
    rig.run(requests.position_request(False, 0, None))
    rig.hear("BDFKI,DWA,Y,Y,0,0000")
    rig.restart()
    rig.send("a")
    rig.wait(61)
    assert rig.times == [0, 60.5]


def test_only_our_own_position_is_called_ours():
    rig = Rig()
    errand = rig.run(requests.position_request(False, 0, None))
    rig.hear(dwr(2, 7), dwr(3, 7), dwr(3), dwr(1, 7), dwr(place="0000.0000,N,00000.0000,E"))
    rig.hear(*(f"BDWAA,{way},,0000007,072236.37,3830.0,N,11445.0,E,61,M" for way in (0, 1)))
    assert not errand.replies
    rig.hear(dwr())
    assert [position.source for position in rig.station.news] == [
        *(Source.QUERIED, Source.REPORTED, Source.REPORTED, Source.UNKNOWN),
        *(Source.REPORTED, Source.OWN),
    ]
    rig.wait(100)
    assert (errand.state, len(errand.replies), len(rig.requests)) == (State.SENT, 1, 1)


def test_timing_is_trusted_only_when_locked():
    rig = Rig()
    errand = rig.run(requests.query(Query.TIME, 0, 0, int))
    rig.hear("BDZDA,1,000329.00,01,01,2006,-08,00,00,00,00,N")
    assert not errand.answered
    rig.hear("BDZDA,1,081500.00,21,12,2026,-08,00,00,00,1,Y")
    assert errand.answered


def test_subordinates_come_in_several_sentences_and_need_no_slot():
    rig = Rig()
    errand = rig.station.ask_subordinates(rig.now)
    rig.hear("BDICZ,41," + ",".join(map(str, range(1, 41))))
    assert not errand.answered
    rig.hear("BDICZ,41,41")
    assert errand.replies == [list(range(1, 42))]
    assert (rig.questions, rig.requests) == ([nmea("CCICA,1,00")], [])


def test_errands_are_limited_and_expire_with_the_cause():
    rig = Rig(says=[])
    errands = [rig.run(requests.rdss_report(7, 0, 0)) for _ in range(MOST_ERRANDS)]
    with pytest.raises(Refused, match="already wait"):
        rig.run(requests.rdss_report(7, 0, 0))
    rig.wait(700)
    assert {errand.state for errand in errands} == {State.EXPIRED}
    assert "has not named its card" in errands[0].detail


@pytest.mark.parametrize("answer", ["BDFKI,TXA,Y,Y,0,0000", "BDFKI,TXA,N,Y,0,0000"])
def test_an_answer_that_overtakes_the_end_of_the_write_proves_the_write(answer):
    rig, told = Rig(), []
    raw = Errand(build=lambda: nmea("CCTXA,0000007,1,1,01"), raw=True, on_write=told.append)
    rig.station.run_errand(raw, rig.now)
    assert raw in [write.job for write in rig.station.step(rig.now, active=True)]
    rig.hear(answer)
    rig.station.transmitter.written(raw, rig.steady)
    assert told == [None]

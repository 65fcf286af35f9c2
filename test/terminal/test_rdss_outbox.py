"""Order, pacing and each kind of answer, on a made-up clock."""

import pytest

from bd_gnss_driver.terminal.rdss.composing import Draft
from bd_gnss_driver.terminal.rdss.model import Inhibit, Refused, State
from support.lines import nmea
from support.rdss import NO, YES, Rig, card, txa

NO_BEAM, BEAM = "BDBSI,00,00,0,0,0,0,0,0,0,0,0,0", "BDBSI,01,03,3,2,2,0,3,0,0,3,0,0"


def inhibit(rig):
    return rig.station.status(rig.steady).inhibit


def test_highest_priority_first_then_oldest_and_paced():
    rig = Rig(says=[])
    for text, priority in (("a", 0), ("b", 5), ("c", 0), ("d", 5)):
        rig.send(text, priority=priority)
    rig.hear(card())
    for _ in range(4):
        rig.hear(YES)
        rig.wait(60.5)
    assert rig.requests == [txa(text) for text in "bdac"]
    assert rig.times == [0, 60.5, 121, 181.5]
    assert rig.states() == ["SENT"] * 4


@pytest.mark.parametrize("answer", ["BDFKI,TXA,N,Y,0,0007", "BDFKI,032816,TCQ,N,1,7"])
def test_too_early_waits_as_told_and_costs_no_try(answer):
    rig = Rig()
    message = rig.send("a")
    for _ in range(5):
        rig.hear(answer)
        rig.wait(8)
    rig.hear("BDFKI,082920,TCQ,Y,0,0")
    assert rig.times == [0, 8, 16, 24, 32, 40]
    assert message.state is State.SENT


@pytest.mark.parametrize(
    ("answer", "why"),
    [
        ("BDFKI,TXA,N,Y,1,0000", Inhibit.SYSTEM),
        ("BDFKI,TXA,N,Y,2,0000", Inhibit.BATTERY),
        ("BDFKI,TXA,N,Y,3,0000", Inhibit.RADIO_SILENCE),
        ("BDFKI,TXA,N,Y,4,0000", Inhibit.NO_BEAM),
        ("BDFKI,000000,TCQ,N,2,0", Inhibit.SYSTEM),
        ("BDFKI,000000,TCQ,N,4,0", Inhibit.NO_BEAM),
    ],
)
def test_an_inhibit_holds_without_end_and_shows_why(answer, why):
    rig = Rig()
    message = rig.send("a")
    for _ in range(20):
        rig.hear(answer)
        assert (message.state, inhibit(rig)) == (State.QUEUED, why)
        rig.wait(10)
    rig.hear(YES)
    assert (message.state, inhibit(rig)) == (State.SENT, Inhibit.NONE)


def test_yes_with_no_card_is_not_sent():
    rig = Rig()
    message = rig.send("a")
    rig.hear("BDFKI,000000,TCQ,Y,5,0")
    rig.wait(100)
    assert (message.state, inhibit(rig), len(rig.requests)) == (State.QUEUED, Inhibit.NO_CARD, 1)
    rig.hear(card())
    assert len(rig.requests) == 2


@pytest.mark.parametrize(
    ("lack", "cure", "why"),
    [
        ([], card(), Inhibit.CARD_UNKNOWN),
        (["BDICI,0000000,00000000,0000000,0,0,0,N,0"], card(), Inhibit.NO_CARD),
        (["BDICI,2097151,00000000,2097151,0,9999.0,0,N,0"], card(), Inhibit.NO_CARD),
        (["BDICP,0,0,0,0,0,N,0,N" + ",0" * 15], card(), Inhibit.NO_CARD),
        ([card(), NO_BEAM], BEAM, Inhibit.NO_BEAM),
        ([card(), "BDPWI,000000.00,00,00"], "BDPWI,000000.00,00,01,51,40,33,0", Inhibit.NO_BEAM),
        ([card(), NO_BEAM], "BDPWI,000000.00,00,01,51,40,33,0", Inhibit.NO_BEAM),
    ],
)
def test_nothing_is_written_without_card_and_beam(lack, cure, why):
    rig = Rig(says=lack)
    rig.send("a")
    rig.wait(50)
    assert (rig.requests, inhibit(rig)) == ([], why)
    rig.hear(cure)
    assert rig.requests == [txa("a")]


def test_an_old_report_of_no_beam_does_not_hold_for_ever():
    rig = Rig(says=[card(), NO_BEAM])
    rig.send("a")
    rig.wait(61)
    assert (rig.questions, rig.times) == ([nmea("CCRMO,BSI,2,5")], [60])


def test_the_card_is_asked_for_until_it_answers_and_after_each_connect():
    ica, icr = b"$CCICA,0,00*7B\r\n", b"$CCICR,0,00*68\r\n"
    rig = Rig(says=[])
    rig.wait(9)
    assert rig.questions == [ica, ica, ica, icr, ica]
    rig.hear(card(), BEAM)
    rig.wait(20)
    assert len(rig.questions) == 5
    rig.station.radio.on_connect(rig.steady)
    rig.send("a")
    assert (rig.questions[5:], rig.requests) == ([ica], [])
    assert Rig(says=[], receiver="bd3").questions == [icr]
    assert Rig(says=[], receiver="generic").questions == []


def test_overrides_stand_in_for_a_card_that_never_answers():
    rig = Rig(says=[], interval=5.0, payload_limit=10)
    rig.send("a"), rig.send("b")
    rig.hear(YES)
    rig.wait(6)
    assert rig.times == [0, 5.5]


def test_other_failures_end_after_three_tries():
    rig = Rig()
    message = rig.send("a")
    for _ in range(3):
        rig.hear(NO)
        rig.wait(61)
    assert (rig.states(), len(rig.requests)) == (["FAILED"], 3)
    assert "no reason" in message.detail


def test_no_answer_is_unconfirmed_until_the_user_asks_again():
    rig = Rig()
    message = rig.send("a")
    rig.hear("BDFKI,RMO,Y,Y,0,0000", "BDFKI,DWA,Y,Y,0,0000")
    rig.wait(1000)
    assert (rig.states(), len(rig.requests)) == (["UNCONFIRMED"], 1)
    rig.station.resend([message.id], 7, rig.now)
    rig.step()
    with pytest.raises(Refused, match="still queued"):
        rig.station.resend([2], 7, rig.now)
    rig.hear(YES)
    assert (rig.states(), rig.requests) == (["UNCONFIRMED", "SENT"], [txa("a")] * 2)


@pytest.mark.parametrize(("late", "state"), [(YES, "SENT"), (NO, "FAILED")])
@pytest.mark.parametrize("delay", [12, 16])
def test_a_late_answer_settles_its_own_message(late, state, delay):
    rig = Rig(says=[card(interval=1)])
    rig.send("a"), rig.send("b")
    rig.wait(delay)
    assert len(rig.requests) == (1 if delay < 15 else 2)
    rig.hear(late)
    assert rig.states()[1] == "QUEUED"
    rig.wait(4)
    rig.hear("BDFKI,TXA,N,Y,3,0000")
    assert rig.states() == [state, "QUEUED"]


@pytest.mark.parametrize(("answer", "state"), [(YES, "SENT"), (NO, "UNCONFIRMED")])
def test_after_a_lost_answer_only_a_yes_is_taken_on_trust(answer, state):
    rig = Rig()
    for text in "abc":
        rig.send(text)
    rig.wait(61)
    rig.hear(answer)
    rig.wait(61)
    rig.hear(YES)
    assert rig.states() == ["UNCONFIRMED", state, "SENT"]
    assert len(rig.requests) == 3


def test_a_terminal_that_retries_by_itself_causes_no_copy():
    rig = Rig()
    rig.send("a")
    rig.hear("BDFKI,032816,TCQ,N,1,7")
    rig.wait(7)
    rig.hear("BDFKI,032823,TCQ,Y,0,0")
    rig.wait(500)
    assert (rig.states(), len(rig.requests)) == (["UNCONFIRMED"], 1)


def test_a_frame_that_never_left_is_tried_again():
    rig = Rig()
    rig.station.send(Draft(654321, "a"), 7, rig.now)
    ((_, job),) = rig.station.step(rig.now, active=True)
    rig.station.transmitter.not_written(job, rig.steady, "the receiver is not connected")
    rig.step()
    rig.wait(2)
    assert (rig.requests, rig.times) == ([txa("a")], [1])


def test_lifetime_cancel_and_a_full_queue():
    rig = Rig(queue_limit=4)
    flying, short, unwanted, _ = [rig.send(text, lifetime=5 * (text < "c")) for text in "abcd"]
    with pytest.raises(Refused, match="queue is full"):
        rig.send("e")
    cancelled, reasons = rig.station.cancel([flying.id, unwanted.id, 99], rig.now)
    assert cancelled == [unwanted.id]
    assert reasons == ["message 1 is already with the terminal", "message 99 is not queued"]
    rig.wait(6)
    assert (flying.state, short.state) == (State.QUEUED, State.EXPIRED)
    rig.hear(YES)
    rig.wait(61)
    assert rig.requests == [txa("a"), txa("d")]
    assert rig.states() == ["SENT", "EXPIRED", "CANCELLED", "QUEUED"]


def test_nothing_is_written_while_inactive():
    rig = Rig()
    rig.active = False
    rig.send("a")
    rig.wait(100)
    assert rig.requests == rig.questions == []


@pytest.mark.parametrize("jump", [-1e6, 0, 1e6])
def test_the_pace_outlives_a_restart_whatever_the_wall_clock_does(tmp_path, jump):
    rig = Rig(tmp_path / "store")
    rig.send("a"), rig.send("b", lifetime=100)
    rig.hear(YES)
    rig.wait(20)
    rig.wall_offset += jump
    rig.restart()
    rig.wait(45)
    assert rig.times == [0, 60.5]


def test_after_a_reboot_the_whole_interval_is_waited_and_lifetimes_go_by_the_date(tmp_path):
    rig = Rig(tmp_path / "store")
    rig.send("a"), rig.send("b", lifetime=100), rig.send("c", lifetime=1000)
    rig.hear(YES)
    rig.boot, rig.steady, rig.wall_offset = "second", 1010.0, rig.wall_offset + 500
    rig.restart()
    rig.wait(65)
    assert (rig.times, rig.states()) == ([0, 70.5], ["SENT", "EXPIRED", "QUEUED"])


def test_a_crash_before_the_answer_is_unconfirmed_and_the_answer_still_counts(tmp_path):
    rig = Rig(tmp_path / "store")
    rig.send("a"), rig.send("b")
    rig.restart()
    rig.restart()
    assert rig.states() == ["UNCONFIRMED", "QUEUED"]
    rig.hear(YES)
    assert (rig.states(), rig.requests) == (["SENT", "QUEUED"], [txa("a")])

"""A fault raises its doubt for as long as the rules say, and an honest drive raises none."""

import math
import os
from pathlib import Path

import pytest
from pytest import approx

from bd_gnss_driver.navigation import Navigator, Part, Tally, samples, solutions
from support.drives import START, Moment, between, doubted, drive, epochs, turning_chc
from support.lines import nmea
from support.solved import bestposa, solved, wire

NS = 10**9


def emergency_stop(time):
    braking = min(max(time - 10.4, 0), 3)
    north = 27 * min(time, 10.4) + 27 * braking - 4.5 * braking**2
    return Moment(time, north=north, speed=27 - 9 * braking)


def float_that_fixes(now):
    if 5 <= now.time < 20:
        now.quality, now.sigma, now.east = 5, 0.1, now.east + 0.08 * (now.time - 5)


HONEST = {
    "a bend": {},
    "an emergency stop": {"path": emergency_stop},
    "an emergency stop with no velocity": {"path": emergency_stop, "kinds": "GGA"},
    "an optimistic float that fixes": {"change": float_that_fixes},
    "a tunnel with no output": {"change": between(8, 22, is_sent=False)},
    "a tunnel with no fix": {"change": between(8, 22, quality=0, heading=None)},
    "a spin": {"path": lambda time: Moment(time, heading=100 * min(max(time - 10, 0), 8))},
    "reversing": {"change": between(0, add={"heading": 180})},
    "a wall hides half of the sky": {"change": between(10, levels=(45,) * 4 + (0,) * 4)},
}


@pytest.mark.parametrize("rate", [1, 10])
@pytest.mark.parametrize("name", HONEST)
def test_an_honest_drive_raises_no_doubt(name, rate):
    assert doubted(drive(rate=rate, **HONEST[name])) == {}


@pytest.mark.parametrize(
    ("step", "kinds", "name"),
    [
        ({"east": 0.4}, "GGA RMC GST", "position_jump"),
        ({"north": 46_000}, "GGA", "position_jump"),
        ({"up": 1.0}, "GGA RMC GST", "position_jump"),
        ({"heading": 180}, "GGA HDT", "heading_jump"),
        ({"heading": 179}, "GGA HDT", "heading_jump"),
        ({"heading": -179}, "GGA HDT", "heading_jump"),
    ],
)
def test_a_jump_is_in_doubt_until_it_comes_back_or_the_hold_is_over(step, kinds, name):
    assert doubted(drive(between(10, 12, add=step), kinds=kinds)) == {name: (10, 11.8)}
    assert doubted(drive(between(10, 10.1, add=step), kinds=kinds)) == {name: (10, 10)}
    assert doubted(drive(between(10, add=step), kinds=kinds), doubt_hold=3.1) == {name: (10, 13)}


def test_a_velocity_that_is_always_wrong_is_doubted_once_and_not_for_ever():
    assert doubted(drive(between(0, speed=0.0))) == {"position_jump": (0.2, 0.2)}


def test_a_flip_is_caught_at_1_hz():
    assert doubted(drive(between(10, 13, add={"heading": 180}), rate=1)) == {
        "heading_jump": (10, 12)
    }


def test_a_steady_receiver_is_held_to_less_than_its_stated_sigma_would_allow():
    def spike(noise):
        def change(now):
            now.quality, now.sigma, now.noise = 1, 3.0, noise
            now.east += 12 * (now.time == 25)

        return doubted(drive(change))

    assert spike(noise=0.05) == {"position_jump": (25, 25)}
    assert spike(noise=3.0) == {}


def test_the_size_of_a_jump_is_its_own():
    found = solutions([drive(between(10, add={"east": 3, "north": 4}))])
    (doubt,) = {doubt for each in found for doubt in each.doubt_details}
    assert (doubt.size, doubt.unit) == (approx(5, abs=0.05), "m")


def test_signals_that_fall_together_are_in_doubt_until_they_return():
    assert doubted(drive(between(10, 20, levels=(23,) * 8))) == {"signal_loss": (10.2, 20)}


def live(log_epochs):
    """Plays epochs as the node does when nobody wants the sky."""
    judged, changes = {}, []

    def listen(part, epoch):
        if part == Part.SOLUTION:
            judged[round(epoch.time - START, 2)] = [each.name for each in epoch.doubts]

    navigator = Navigator(listen, on_doubt=changes.append)
    navigator.decode_satellites_only_if(bool)
    for time, data in log_epochs:
        navigator.feed(data, round((1000 + time) * NS))
    return navigator, judged, changes


def test_a_live_line_and_a_log_agree():
    def faults(now):
        between(5, 7, add={"north": 2})(now)
        between(9, 10, add={"heading": 90})(now)
        between(14, 20, levels=(20,) * 8)(now)

    _, judged, changes = live(epochs(faults))
    logged = {round(s.time_of_day - START, 2): list(s.doubts) for s in solutions([drive(faults)])}
    assert judged == logged
    names = ["position_jump", "heading_jump", "signal_loss"]
    assert [(each.doubt.name, each.begins) for each in changes] == [
        (name, begins) for name in names for begins in (True, False)
    ]


def test_the_fix_goes_out_before_it_is_judged():
    order = []
    navigator = Navigator(lambda part, _: order.append(part), on_doubt=order.append)
    for time, data in epochs(between(3, add={"east": 5}), seconds=3.2):
        order.clear()
        navigator.feed(data, round((1000 + time) * NS))
    begun = next(index for index, each in enumerate(order) if not isinstance(each, int))
    assert order.index(Part.FIX) < begun < order.index(Part.SOLUTION)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ([between(0, quality=0)], "cold start"),
        ([between(10, levels=(22,) * 8), between(11, quality=0)], "fell together, by 23 dB"),
        ([between(10, levels=(0,) * 8, quality=0)], "8 of 8 signals vanished at once"),
        ([between(5, age=45.0), between(10, quality=0)], "corrections had stopped for 45 s"),
        ([between(10, quality=0)], "The fix was lost. Check the view"),
    ],
)
def test_the_advice_on_a_missing_fix_follows_the_evidence(changes, words):
    navigator, _, _ = live(epochs(lambda now: [each(now) for each in changes], seconds=15))
    assert words in navigator.review.why_no_fix()
    assert ("cold start" in navigator.review.why_no_fix()) == (words == "cold start")


def unicore(name, body):
    return f"#{name},97,GPS,FINE,2371,29718000,0,0,18,14;SINGLE,{body}"


@pytest.mark.parametrize(
    ("name", "alarm", "all_clear"),
    [
        ("antenna", "GPTXT,01,01,01,ANTENNA SHORT", "GPTXT,01,01,01,ANTENNA OK"),
        ("antenna", "PQTMANTENNASTATUS,1,2,1", "PQTMANTENNASTATUS,1,1,1"),
        ("jamming", "PQTMJAMMINGSTATUS,1,3", "PQTMJAMMINGSTATUS,1,1"),
        ("jamming", "PAIRSPF,2", "PAIRSPF,1"),
        ("jamming", unicore("JAMSTATUSA", "120,1,0,0"), unicore("JAMSTATUSA", "0,0,0,0")),
        (
            "jamming",
            unicore("FREQJAMSTATUSA", "0,0,255,2,0,0,0,0"),
            unicore("FREQJAMSTATUSA", "0,0,0,0,0,0,0,0"),
        ),
    ],
)
def test_a_receivers_alarm_holds_until_it_is_taken_back(name, alarm, all_clear):
    def change(now):
        now.more = {3: wire(alarm), 6: wire(all_clear)}.get(now.time, b"")

    log = drive(change, rate=1, seconds=9)
    assert doubted(log) == {name: (3, 5)}
    # A log that begins without a time is held back at first.
    assert doubted(nmea("GPGSV,1,1,00,1") + log) == {name: (3, 5)}


@pytest.mark.parametrize(
    ("word", "doubts"),
    [
        ("02008000", ("jamming",)),
        ("02000200", ("spoofing",)),
        *((word, ("antenna",)) for word in ("00000008", "00000020", "00000040")),
        ("02040000", ()),
        ("47768", ()),
    ],
)
def test_novatels_status_word(word, doubts):
    (solution,) = solved(bestposa().replace("00000000", word, 1))
    assert solution.doubts == doubts


def test_a_gyroscope_denies_a_turn_that_a_vehicle_could_make():
    assert doubted(turning_chc()) == {}
    assert list(doubted(turning_chc(jump=17))) == ["heading_jump"]
    assert doubted(drive(between(10, add={"heading": 17}), rate=10, seconds=12)) == {}


@pytest.mark.parametrize(("gain", "factor"), [(1.0, None), (1.1, None), (0.2, approx(0.2))])
def test_a_gyroscope_that_is_off_by_a_steady_factor_is_named_and_not_believed(gain, factor):
    tally = Tally()
    assert list(samples([turning_chc(gain)], tally=tally))
    assert tally.gyroscope_factors == [factor, None]
    assert doubted(turning_chc(gain)) == {}


def test_few_epochs_of_real_receivers_are_doubted_for_a_jump():
    if not (folder := os.environ.get("BD_GNSS_CAPTURES")):
        pytest.skip("BD_GNSS_CAPTURES is not set")
    logs = [*Path(folder).glob("gpsd/*.log"), *Path(folder).glob("novatel/*.gps")]
    found = [each for log in logs for each in solutions([log.read_bytes()])]
    moving = [each for each in found if each.velocity and math.hypot(*each.velocity[:2]) > 0.5]
    jumps = [each for each in moving if any(name.endswith("jump") for name in each.doubts)]
    assert len(jumps) <= 0.005 * len(moving) > 0

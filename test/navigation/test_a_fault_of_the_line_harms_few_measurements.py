"""Receivers and pairs of faults, drawn from seeds, against the truth of every measurement."""

import math
import os
import random

import pytest

from bd_gnss_driver.navigation import Navigator, Part, SampleSink, Settings, Tally, solutions
from support.faulty_lines import Drive, harmed
from support.stream import START_NS

SEEDS = range(int(os.environ.get("BD_GNSS_FAULT_SEEDS", 120)))
FAULTS = ("stall", "frame", "lost", "wrong", "receiver", "host")
TOLERANCES = {"measured": 0.015, "host": 0.21}


def draw_receiver(chance):
    family = chance.choice(["cycle", "cycle", "late heading", "late accuracy", "imu", "ins"])
    if family == "imu":
        return 50, [("GTIMU", 1, 0), ("GGA", 10, chance.choice([0, 3])), ("RMC", 10, 3)]
    if family == "ins":
        return 20, [("GPCHC", 1, 0), ("GGA", 20, chance.choice([0, 2, 13]))]
    others = chance.sample(["RMC", "VTG", "GSA"], chance.randint(0, 3))
    menu = [(name, 1, 0) for name in ("GGA", *others)]
    late = chance.choice([1, 2])
    menu.append(("HEADINGA", 1, late) if family == "late heading" else ("HDT", 1, 0))
    menu.append(("GST", 1, late * (family == "late accuracy")))
    chance.shuffle(menu)
    return chance.choice([1, 5, 10, 20] if family == "cycle" else [5, 10, 20]), menu


def draw(seed):
    """Gives a drive with two faults, and how many of its measurements they may harm."""
    chance = random.Random(seed)
    rate, menu = draw_receiver(chance)
    faults = chance.sample(FAULTS, 2)
    calm, late = max(3 * rate, 12), max(late for _, _, late in menu)
    # No stall is as long as a time is wrong, since the two would cancel out.
    stall = chance.choice([0.15, 0.6, 3, 20 if rate < 10 else 2.5])
    # Nothing tells a step of a clock from a stall or a wrong time that begins with it.
    is_apart = {"receiver", "host"} & set(faults) and {"lost", "frame"}.isdisjoint(faults)
    gap = calm + math.ceil(stall * rate) if is_apart else chance.randint(0, 3)
    end = calm + gap + math.ceil(stall * rate) + calm
    drive, allowed = Drive(rate, menu, end + calm, seed), 0
    for fault, at in zip(faults, (calm, calm + gap), strict=True):
        if fault == "stall":
            drive.stall(at, stall, chance.choice([64, 500, 4095]))
        elif fault == "frame":
            drive.break_frame(at)
        elif fault == "lost":
            drive.lose_lines(calm, end)
        elif fault == "wrong":
            drive.misstate_time(at, chance.choice([-3600, -1.9, -1, -0.3, 0.3, 1, 1.9, 3600]))
        elif fault == "receiver":
            drive.step_receiver(at, chance.choice([-3600, -2, -1, 1, 2, 18]))
        else:
            drive.step_host(at, chance.choice([-100, -5, 100]))
        # It takes a few measurements to be sure of a fault, and late sentences straddle it.
        allowed += {"frame": 1, "stall": 2, "lost": 2}.get(fault, 3 + late)
    return drive, allowed


def harmed_live(drive, source):
    published = {"fix": [], "heading": [], "sample": []}

    def note(topic, number, stamp_ns):
        published[topic].append((round(number), (stamp_ns - START_NS) / 1e9))

    def on_part(part, epoch):
        # A fix from RMC alone has the height of an earlier measurement.
        if part == Part.FIX and (epoch.gga or epoch.fix.inertial):
            note("fix", epoch.fix.height, epoch.stamp_ns)
        elif part == Part.ATTITUDE:
            note("heading", epoch.attitude.heading.degrees * 10, epoch.stamp_ns)

    def on_sample(sample):
        note("sample", math.degrees(sample.angular_velocity[2]), sample.stamp_ns)

    navigator = Navigator(on_part, Settings(time_source=source), sink=SampleSink(on_sample))
    for time, data in (reads := drive.reads()):
        navigator.advance(START_NS + round(time * 1e9))
        navigator.feed(data, START_NS + round(time * 1e9))
    navigator.feed(b"", START_NS + round(reads[-1][0] * 1e9))
    return harmed(drive, published, TOLERANCES[source])


def harmed_in_log(drive):
    log = b"".join(data for _, data in drive.reads())
    harm, seen, tally = {}, set(), Tally()
    found = list(solutions([log], tally=tally, prompt=False, ending=lambda: log[-2000:]))
    if tally.assumption:
        # The user is told that the bytes cannot show the order, and knows it.
        first = next(name for name, _, late in drive.menu if not late)
        found = solutions([log], Settings(cycle_start=first), prompt=False)
    for each in found:
        if each.fix and (each.fix.inertial or each.satellites_used == 12):
            number = round(each.fix.height)
            heading = each.attitude and round(each.attitude.heading.degrees * 10)
            if number in seen:
                harm[number] = "the fix is repeated"
            elif heading != number and (heading is not None or number in drive.sent("heading")):
                harm[number] = f"the fix has the heading of {heading}"
            seen.add(number)
    return harm | dict.fromkeys(drive.sent("fix") - seen, "the fix is lost")


@pytest.mark.parametrize("seed", SEEDS)
def test_two_faults_at_a_time(seed):
    drive, allowed = draw(seed)
    harms = {source: harmed_live(drive, source) for source in TOLERANCES}
    for way, harm in (harms | {"log": harmed_in_log(drive)}).items():
        story = f"{way}, {drive.menu} at {drive.rate} Hz, {drive.stories}"
        assert len(harm) <= allowed, f"{story}: {len(harm)}, {sorted(harm.items())[:4]}"


@pytest.mark.parametrize("seed", range(40))
def test_a_sound_line_harms_nothing(seed):
    rate, menu = draw_receiver(random.Random(seed))
    drive = Drive(rate, menu, max(3 * rate, 12), seed)
    assert [harmed_live(drive, "measured"), harmed_live(drive, "host")] == [{}, {}]
    assert harmed_in_log(drive) == {}

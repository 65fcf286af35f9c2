"""The classes of the first release, called as a program of that release calls them."""

import pytest

from bd_gnss_driver.navigation import Epoch, Part, Quality, Settings
from bd_gnss_driver.navigation import epoch as slot
from bd_gnss_driver.navigation.announcer import Announcer
from bd_gnss_driver.navigation.assembler import RECENT_EPOCHS, Assembler
from bd_gnss_driver.navigation.attitude import HeadingMemory
from bd_gnss_driver.navigation.cadence import Cadence, Scores
from bd_gnss_driver.navigation.fix import MAX_ACCURACY_AGE, FixMemory
from bd_gnss_driver.navigation.observers import OBSERVERS
from bd_gnss_driver.navigation.punctuality import Punctuality
from bd_gnss_driver.navigation.rhythm import Rhythm
from bd_gnss_driver.protocol import Parser
from support.lines import gga, gst, hdt, nmea, rmc

MS, NS = 10**6, 10**9
START = 8 * 3600 + 15 * 60  # the time of day of support.lines


class Heard(list):
    def __call__(self, part, epoch):
        self.append((part, epoch))

    def of(self, part):
        return [epoch for each, epoch in self if each == part]

    def seconds(self, part):
        return [epoch.time - START for epoch in self.of(part)]

    def take_parts(self):
        parts = [part for part, _ in self]
        self.clear()
        return parts


def records(*bodies):
    return Parser().feed(nmea(*bodies))


def observe(epoch, *bodies):
    for record in records(*bodies):
        epoch.seen.add((record.type, record.talker))
        OBSERVERS[type(record)].observe(record, epoch, Settings())
    return epoch


def epoch_at(seconds, *bodies):
    epoch = Epoch(round(seconds * NS))
    epoch.time = START + seconds
    return observe(epoch, *bodies)


def add(assembler, *bodies, at=0):
    for record in records(*bodies):
        assembler.add(record, at)


def read(assembler, at, *bodies):
    assembler.hear(at)
    add(assembler, *bodies, at=at)
    assembler.settle()


def test_the_constants_have_their_first_values():
    assert (RECENT_EPOCHS, MAX_ACCURACY_AGE, Scores) == (8, 1.05, list[int])


@pytest.mark.parametrize("live", [True, False])
def test_an_assembler_of_either_kind_has_every_method(live):
    class Mine(Assembler):
        pass

    heard = Heard()
    assembler = Mine(heard, Settings(), live=live)
    assert isinstance(assembler, Assembler)
    assert (assembler.opener, assembler.last_timed, assembler.deadline) == (None, None, None)
    assert assembler.after_pause is not live
    assembler.settings = Settings(heading_offset=90.0)
    assembler.see_start_of_log(nmea(gga()))
    read(assembler, 5 * NS, gga(), rmc(), hdt(30))
    assembler.advance(6 * NS)
    assembler.close()
    assert assembler.settings.heading_offset == 90.0
    assert (assembler.opener.type, assembler.last_timed) == ("GGA", (START, 5 * NS))
    (epoch,) = heard.of(Part.CLOSED)
    assert (epoch.fix.latitude, epoch.fix.height, epoch.stamp_ns) == (30.5, 40.0, 5 * NS)
    assert epoch.attitude.heading.degrees == 120.0


def test_a_live_assembler_waits_out_the_first_cycle_and_not_the_second():
    heard = Heard()
    assembler = Assembler(heard, Settings(), live=True)
    assembler.hear(0)
    read(assembler, NS, gga(0))
    assert (heard, assembler.deadline, assembler.after_pause) == ([], NS + 50 * MS, False)
    assembler.advance(NS + 50 * MS)
    assert heard.seconds(Part.FIX) == [0]
    assembler.hear(2 * NS)
    assert assembler.after_pause
    add(assembler, gga(1), at=2 * NS)
    assert heard.seconds(Part.FIX) == [0, 1]


def test_an_epoch_of_a_log_ends_when_the_next_begins():
    heard = Heard()
    assembler = Assembler(heard, Settings(), live=False)
    add(assembler, gga(0), rmc(0))
    assert heard == []
    add(assembler, gga(1))
    assert heard.seconds(Part.FIX) == heard.seconds(Part.CLOSED) == [0]
    assert not assembler.hears_late_sentences
    add(assembler, gst(0))
    assert assembler.hears_late_sentences
    assert assembler.last_timed == (START + 1, 0)


@pytest.mark.parametrize(("start", "first_heading"), [(b"$GNHDT", 10), (b"M,,*4F\r\n", 11)])
def test_a_log_begins_with_a_cycle_unless_it_begins_in_a_sentence(start, first_heading):
    heard = Heard()
    assembler = Assembler(heard, Settings(), live=False)
    assembler.see_start_of_log(start)
    for n in range(6):
        add(assembler, hdt(10 + n), gga(n))
    assembler.close()
    headings = [epoch.attitude.heading.degrees for epoch in heard.of(Part.FIX)[:5]]
    assert headings == list(range(first_heading, first_heading + 5))


def test_an_announcer_gives_all_parts_of_each_epoch_once():
    heard = Heard()
    announcer = Announcer(heard, Settings())
    for n in range(3):
        epoch = epoch_at(n, gga(n), rmc(n), hdt(30))
        epoch.gsv_groups.append(records("GPGSV,1,1,01,05,20,300,30"))
        announcer.announce_all(epoch)
        announcer.announce_all(epoch)
        announcer.announce_closed(epoch)
        assert heard.take_parts() == [
            *(Part.FIX, Part.VELOCITY, Part.ATTITUDE, Part.SKY),
            *(Part.TIME, Part.SOLUTION, Part.CLOSED),
        ]
        assert (epoch.fix.height, epoch.stamp_ns) == (40.0, n * NS)


def test_an_announcer_gives_fixes_in_whatever_order_it_is_asked():
    heard = Heard()
    announcer = Announcer(heard, Settings())
    first, second, third = (epoch_at(n, gga(n)) for n in range(3))
    announcer.conclude(first, whole=False)
    announcer.announce_fix(second)
    announcer.announce_fix(third)
    announcer.announce_all(first)
    assert heard.seconds(Part.FIX) == [1, 2, 0]


@pytest.mark.parametrize(("whole", "parts"), [(True, [Part.FIX]), (False, [])])
def test_an_announcer_learns_only_from_a_whole_cycle(whole, parts):
    heard = Heard()
    announcer = Announcer(heard, Settings())
    announcer.conclude(epoch_at(0, gga(0)), whole=whole)
    announcer.try_fix(epoch_at(1, gga(1)), NS, more_at_hand=False)
    assert heard.take_parts() == parts


def test_an_announcer_waits_for_the_sources_that_it_has_learned():
    heard = Heard()
    announcer = Announcer(heard, Settings())
    announcer.conclude(epoch_at(0, gga(0), gst(0), rmc(0), hdt(30)), whole=True)
    epoch = epoch_at(1, gga(1))
    announcer.try_fix(epoch, NS, more_at_hand=True)
    assert announcer.accuracy_deadline is None
    announcer.try_fix(epoch, NS, more_at_hand=False)
    assert announcer.accuracy_deadline == NS + 50 * MS
    assert not announcer.announce_ready(epoch)
    assert heard == []

    announcer.try_fix(observe(epoch, gst(1)), NS, more_at_hand=False)
    assert announcer.accuracy_deadline is None
    assert not announcer.announce_ready(observe(epoch, rmc(1)))
    assert heard.take_parts() == [Part.FIX, Part.VELOCITY, Part.TIME]
    assert announcer.announce_ready(observe(epoch, hdt(31)))
    assert heard.take_parts() == [Part.ATTITUDE, Part.SOLUTION]


def test_a_concluded_epoch_lends_its_accuracy_for_a_while():
    announcer = Announcer(Heard(), Settings())
    announcer.conclude(epoch_at(0, gga(0), gst(0)), whole=True)
    soon, late = epoch_at(0.5, gga(0.5)), epoch_at(5, gga(5))
    announcer.announce_fix(soon)
    announcer.announce_fix(late)
    assert (soon.fix.covariance.kind, late.fix.covariance.kind) == (2, 1)


def test_a_cadence_takes_any_object_as_its_epoch():
    cadence = Cadence()
    assert (cadence.due, cadence.best) == (None, None)
    for n in range(12):
        cadence.learn([1, 5 if n % 3 == 0 else 0], object())
    assert (cadence.due, cadence.best) == ([1, 5], [1, 5])
    cadence.learn([1, 5], "next")
    assert (cadence.due, cadence.best) == ([1, 0], [1, 5])


def test_a_fix_memory_lends_an_accuracy_unchanged_for_a_second():
    memory = FixMemory()
    memory.remember(epoch_at(0, gga(0), gst(0, east=0.5)))
    assert (memory.quality, memory.position) == (Quality.SINGLE, (30.5, 114.25))
    soon = memory.resolve(epoch_at(1, gga(1, separation="")), Settings())
    assert (soon.covariance.east, soon.height) == (0.25, 40.0)
    assert memory.resolve(epoch_at(1.2, gga(1.2)), Settings()).covariance.east == 9.0


def test_a_fix_memory_takes_the_height_of_a_combined_sentence():
    line = "KSXT,20250615081500.00,114.25,30.5,41.5,30.0,1.0,30.0,0.0,0.0,3,3,12,12,,,,,,,,"
    assert FixMemory().resolve(epoch_at(0, line), Settings()).height == 41.5


def test_a_heading_memory_lends_a_sigma_unchanged_for_a_second():
    memory, judged = HeadingMemory(), epoch_at(0, hdt(30))
    judged.offer(slot.HEADING, 60, slot.Angle(30.0, 0.25))
    judged.offer(slot.HEADING_QUALITY, 60, Quality.RTK_FIXED)
    memory.remember(judged)
    soon = memory.attitude(epoch_at(0.5, hdt(31)), 90.0)
    assert (soon.heading, soon.quality) == ((121.0, 0.25), Quality.RTK_FIXED)
    assert memory.attitude(epoch_at(1.2, hdt(32)), 0.0).heading == (32.0, None)


def test_punctuality_dates_a_stalled_epoch_back():
    punctuality = Punctuality()
    for n in range(8):
        assert punctuality.measured_at(float(n), n * NS, n * NS) == n * NS
    assert punctuality.measured_at(8.0, 11 * NS, 11 * NS) == 8 * NS


def test_a_rhythm_takes_four_tenths_of_a_period_for_a_pause():
    rhythm = Rhythm()
    rhythm.add_period(500 * MS)
    assert [rhythm.hear(at * MS, 0.05) for at in (0, 190, 400)] == [False, False, True]
    assert (rhythm.heard_ns, rhythm.quiet_at(0.05)) == (400 * MS, 600 * MS)

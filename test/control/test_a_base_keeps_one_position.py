"""A base on each maker's simulated receiver. They wait in real time, so they run side by side."""

import math
from concurrent.futures import ThreadPoolExecutor

import pytest
from pyproj import Transformer

from bd_gnss_driver.control._base_station import BaseStation, Stage
from bd_gnss_driver.navigation import Quality
from bd_gnss_driver.navigation._model.fix import Fix
from bd_gnss_driver.simulator.catalogue import create_device
from bd_gnss_driver.simulator.runner import SimulatedTransport
from bd_gnss_driver.terminal.configuration import Configuration
from bd_gnss_driver.terminal.rtcm import encode_base_position, message_type
from support.rig import Rig
from support.waiting import PATIENCE, wait_until

TO_ECEF = Transformer.from_crs("EPSG:4979", "EPSG:4978").transform
PLACE = (30.5, 114.25, 40.0)
MAKERS = ("ublox", "septentrio", "unicore", "novatel", "bynav", "quectel")


class BaseRig(Rig):
    def __init__(self, maker, position):
        options = {"speed": "0", "quality": "single", "rate": "2", "sentences": "GGA"}
        self.device = create_device(maker, options, 1767225600)
        super().__init__(SimulatedTransport(maker, self.device), maker)
        self.station, self.types = BaseStation(self.configurator, position, 2, 50), set()
        self.parser.on_foreign = self.on_frame

    def on_frame(self, frame):
        self.station.on_frame(frame)
        self.types.add(message_type(frame))

    def on_data(self, data, now_ns):
        known = len(self.records)
        super().on_data(data, now_ns)
        for record in self.records[known:]:
            self.station.on_record(record)

    def step(self, method, *arguments):
        outcome = self.run(method, self.configurator.dialect, *arguments).result(PATIENCE)
        assert outcome.success, outcome

    def set_up(self):
        self.step(self.station.set_up, Configuration(rate_hz=2))

    def wait_until_it_serves(self):
        station = self.station
        wait_until(lambda: station.is_confirmed and 1124 in self.types, lambda: vars(station))


def fixed(maker):
    with BaseRig(maker, PLACE) as rig:
        rig.set_up()
        # The geoid that it reports is 0.4 m from the one that it uses.
        fix = Fix(Quality.SINGLE, 30.50002, 114.25, 43.0, geoid_separation=-13.1)
        assert [rig.station.check(fix) for _ in range(3)] == [False, False, True]
        rig.step(rig.station.settle)
        rig.wait_until_it_serves()
        assert math.dist(rig.station.sent, TO_ECEF(*PLACE)) < 0.001


def surveyed(maker):
    with BaseRig(maker, None) as rig:
        rig.set_up()
        rig.wait_until_it_serves()
        found = rig.station.sent
        assert math.dist(found, TO_ECEF(*PLACE)) < 15
        rig.station.sent = None
        rig.set_up()
        assert (rig.station.is_confirmed, rig.station.sent) == (True, found)


def test_every_maker_sends_the_given_or_the_surveyed_position():
    # A NovAtel's shortest survey takes 36 s, so its test is among those of the commands.
    cases = [(fixed, x) for x in MAKERS] + [(surveyed, x) for x in MAKERS if x != "novatel"]
    with ThreadPoolExecutor(len(cases)) as pool:
        results = {(case.__name__, maker): pool.submit(case, maker) for case, maker in cases}
    assert not {name: each.exception() for name, each in results.items() if each.exception()}


@pytest.mark.parametrize(
    ("position", "words"),
    [
        ((30.5, 114.25, 53.5), "14 m above"),
        ((30.501, 114.25, 40.0), "111 m from"),
        ((-30.5, 114.25, 40.0), "m from"),
        ((-30.5, -65.75, 40.0), "m from"),
    ],
)
def test_a_position_far_from_the_receivers_own_is_refused(position, words):
    station = BaseStation(None, position, 300, 2)
    assert not any(station.check(Fix(Quality.SINGLE, 30.5, 114.25, 39.9)) for _ in range(5))
    assert words in station.refusal


@pytest.mark.parametrize(("separation", "passes"), [(-8.0, False), (8.0, True), (None, True)])
def test_a_height_that_is_off_by_the_geoid_is_refused(separation, passes):
    station = BaseStation(None, (30.5, 114.25, 48.0), 300, 2)
    fix = Fix(Quality.SINGLE, *PLACE, geoid_separation=separation)
    assert any(station.check(fix) for _ in range(5)) == passes


def test_a_position_that_was_typed_in_checks_nothing():
    station = BaseStation(None, PLACE, 300, 2)
    assert not any(station.check(Fix(Quality.MANUAL, *PLACE)) for _ in range(5))


def test_frames_are_withheld_while_the_receiver_sends_another_height():
    station = BaseStation(None, PLACE, 300, 2)
    station.stage = Stage.SERVING
    for height, goes_on in ((40.0, True), (40.05, False), (40.0, True)):
        station.on_frame(encode_base_position(TO_ECEF(30.5, 114.25, height)))
        assert station.is_confirmed == goes_on

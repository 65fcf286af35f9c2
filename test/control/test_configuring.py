"""Each dialect against its simulator, on a pseudo-terminal that heeds the baud rate."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pytest
import yaml

from bd_gnss_driver.navigation._model.numbering import System
from bd_gnss_driver.simulator.catalogue import create_device
from bd_gnss_driver.simulator.runner import Runner
from bd_gnss_driver.terminal.dialects import DIALECTS
from bd_gnss_driver.terminal.outcome import Result
from bd_gnss_driver.transport.pseudo_terminal import PseudoTerminal
from bd_gnss_driver.transport.serial_port import SerialTransport
from support.rig import Rig
from support.waiting import PATIENCE, wait_until

CONFIG = Path(__file__).parents[2] / "config"
ACK, SEEN = Result.ACKNOWLEDGED, Result.OBSERVED
EVERYTHING = {"rate_hz": 10, "constellations": ["beidou"], "sentences": ["GGA", "GSV:2"]}


@contextmanager
def rig_for(profile, *, baud=38400, host_baud=38400, **options):
    device = create_device(profile, {"rate": "5", **options}, time.time() // 1)
    device.baud, maker = baud, profile.partition("_")[0]
    line = PseudoTerminal()
    line.open()
    try:
        with Runner(device, line), Rig(SerialTransport(line.name, host_baud), maker) as rig:
            wait_until(lambda: rig.records)
            yield rig, device
    finally:
        line.close()


def obeys(profile, settings, result, restart_result):
    with rig_for(profile) as (rig, device):
        outcome = rig.configure(**settings)
        assert outcome.result is result, outcome
        assert device.rate == pytest.approx(settings["rate_hz"])
        if "constellations" in settings:
            assert device.systems == {System.BEIDOU}
        if "sentences" in settings:
            # What comes only with corrections is not heard, and so stays on.
            heard = [name for name in device.sentences if name != "RXM-RTCM"]
            assert {name: device.every[name] for name in heard} == {"GGA": 1, "GSV": 2}
        assert rig.configure(baud=115200).success
        assert device.baud == rig.link.transport.baud == 115200
        assert rig.restart("hot").result is restart_result
        assert device.searching_until > 0


def fails(profile, how, result, words):
    with rig_for(profile, commands=how) as (rig, device):
        outcome = rig.configure(rate_hz=2, save=profile in ("casic", "unicore", "novatel"))
        assert (outcome.result, device.rate) == (result, 5), outcome
        assert words in outcome.detail
        assert not rig.configurator.kept


def goes_back():
    with rig_for("casic", commands="ignore") as (rig, _):
        outcome = rig.configure(baud=115200)
        assert outcome.result is Result.TIMED_OUT
        assert "went back to 38400" in outcome.detail
        count = len(rig.records)
        wait_until(lambda: len(rig.records) > count + 20)


def follows_a_raw_command_and_warns_of_overload():
    with rig_for("mtk") as (rig, device):
        assert rig.send("$PMTK251,9600").result(PATIENCE).result is SEEN
        assert device.baud == rig.link.transport.baud == 9600
        outcome = rig.configure(rate_hz=10)
        assert outcome.result is ACK
        assert "will not fit 9600" in outcome.detail


def finds_the_baud_rate_and_writes_nothing():
    with rig_for("casic", baud=57600, host_baud=0) as (rig, _):
        assert (rig.link.transport.baud, rig.writer.bytes_written) == (57600, 0)


def finds_the_first_rate_after_a_restart():
    with rig_for("novatel") as (rig, device):
        assert rig.configure(baud=115200).result is ACK
        assert rig.restart("hot").result is ACK
        assert device.baud == 38400
        rig.run(rig.configurator.wait_for_boot).result(PATIENCE)
        assert rig.link.transport.baud == 38400


def quectel_takes_a_rate_after_a_save_and_a_restart():
    with rig_for("quectel") as (rig, device):
        outcome = rig.configure(rate_hz=10, sentences=["GGA", "GST:2"], save=True)
        assert (outcome.result, device.rate, device.sentences) == (ACK, 5, ["GGA", "GST"])
        assert "rate_hz did not change yet" in outcome.detail
        assert "save and a restart" in rig.configurator.warnings[0]
        assert rig.restart("hot").result is SEEN
        assert (rig.configure(rate_hz=10).detail, rig.configurator.warnings) == ("", [])
        assert device.rate == 10


def carries_on_past_a_rejected_log_and_saves_nothing():
    with rig_for("novatel") as (rig, device):
        sentences = ["GRS", "BESTPOSA", "RMC"]
        outcome = rig.configure(rate_hz=2, sentences=sentences, baud=19200, save=True)
        assert outcome.result is Result.REJECTED
        assert "LOG GPGRS ONTIME 0.5" in outcome.detail and "nothing was saved" in outcome.detail
        assert (device.sentences, device.rate, device.baud) == (["BESTPOSA", "RMC"], 2, 19200)
        assert rig.restart("hot").success
        assert device.rate == 5


def goes_on_past_a_rejected_baud_rate_and_constellations():
    with rig_for("ublox") as (rig, device):
        rig.configurator.dialect.bauds = (*rig.configurator.dialect.bauds, 3_000_000)
        outcome = rig.configure(baud=3_000_000, constellations=["navic"], rate_hz=2, save=True)
        assert (outcome.result, device.rate) == (Result.REJECTED, 2)
        assert all(x in outcome.detail for x in ("baud: ", "constellations: ", "nothing was saved"))
        assert device.baud == rig.link.transport.baud == 38400
        assert (rig.configurator.kept.rate_hz, rig.configurator.kept.baud) == (2, 0)


def saves_although_a_dispensable_command_was_rejected():
    with rig_for("novatel_ins", sentences="GGA") as (rig, device):
        outcome = rig.configure(sentences=["GGA", "IMURATECORRIMUSB"], save=True)
        assert outcome.result is ACK
        assert outcome.detail.startswith("sentences: did without ASYNCHINSLOGGING ENABLE")
        assert rig.restart("hot").success
        assert list(device.sample_logs) == ["IMURATECORRIMUSB"]


def a_ublox_takes_its_file(name, profile, lacks):
    given = yaml.safe_load((CONFIG / f"{name}.yaml").read_text())["/**"]["ros__parameters"]
    with rig_for(profile, sentences="GGA") as (rig, device):
        wanted = {"rate_hz": given["rate_hz"], "sentences": given["sentences"]}
        outcome = rig.configure(**wanted, baud=given["receiver_baud"], save=True)
        assert (outcome.result, rig.configurator.warnings) == (ACK, []), outcome
        assert (device.rate, device.baud) == (given["rate_hz"], given["receiver_baud"])
        names = {each.partition(":")[0] for each in given["sentences"]}
        assert names.symmetric_difference(device.sentences) == {"SEC-SIG", "RXM-COR", *lacks}
        for command in given.get("startup_commands", ()):
            assert rig.send(command).result(PATIENCE).result is ACK
        assert rig.restart("cold").result is SEEN


def takes_its_parameter_file(name, profile):
    given = yaml.safe_load((CONFIG / f"{name}.yaml").read_text())["/**"]["ros__parameters"]
    delivered = {"rate": "10" if profile == "quectel" else "1", "sentences": "RMC"}
    with rig_for(profile, baud=given["baud"], host_baud=given["baud"], **delivered) as (
        rig,
        device,
    ):
        rig.configurator.dialect = DIALECTS[given["receiver"]](given.get("receiver_port", ""))
        wanted = {"rate_hz": given["rate_hz"], "sentences": given["sentences"]}
        outcome = rig.configure(**wanted, baud=given.get("receiver_baud", 0))
        assert outcome.result in (ACK, SEEN), outcome
        assert (device.rate, rig.configurator.warnings) == (given["rate_hz"], [])
        names = {each.partition(":")[0].upper() for each in given["sentences"]}
        assert {*device.sentences, *device.sample_logs} == names


def bynav_says_when_a_faster_rate_needs_a_restart():
    with rig_for("bynav_ins", sentences="GGA") as (rig, device):
        outcome = rig.configure(rate_hz=10)
        assert (outcome.result, device.rate) == (Result.TIMED_OUT, 5)
        assert "call configure with save, then restart" in outcome.detail
        assert rig.configure(save=True).success and rig.restart("hot").success
        assert (rig.configure(rate_hz=10).result, device.rate) == (SEEN, 10)


FILES = [
    *((name, name) for name in ("novatel", "bynav", "starneto", "quectel", "septentrio")),
    *(("novatel", "novatel_ins"), ("novatel_span", "novatel_ins")),
    *(("um982", "unicore"), ("bynav_x1", "bynav_ins")),
]
CASES = {
    **{f"{name}.yaml on {to}": (takes_its_parameter_file, name, to) for name, to in FILES},
    "casic": (obeys, "casic", EVERYTHING, SEEN, SEEN),
    "ublox": (obeys, "ublox", EVERYTHING, ACK, SEEN),
    "ublox_m8": (obeys, "ublox_m8", EVERYTHING, ACK, SEEN),
    "septentrio": (obeys, "septentrio", EVERYTHING, ACK, ACK),
    "septentrio rejects": (fails, "septentrio", "reject", Result.REJECTED, "Invalid command"),
    "ublox ignores": (fails, "ublox", "ignore", Result.TIMED_OUT, "no answer to MON-VER"),
    **{
        f"{name}.yaml on {to}": (a_ublox_takes_its_file, name, to, lacks)
        for name, to, *lacks in (
            ("ublox_f9p", "ublox_m8", "NAV-HPPOSLLH", "NAV-COV", "MON-RF", "RXM-RTCM"),
            ("ublox_moving_base", "ublox"),
            ("ublox_heading", "ublox_heading"),
            ("ublox_f9r", "ublox_f9r"),
        )
    },
    "mtk": (obeys, "mtk", EVERYTHING, ACK, SEEN),
    "techtotop": (obeys, "techtotop", EVERYTHING, SEEN, SEEN),
    "bd21": (obeys, "bd21", EVERYTHING, ACK, ACK),
    "bd3": (obeys, "bd3", EVERYTHING, ACK, ACK),
    "unicore": (obeys, "unicore", EVERYTHING, ACK, ACK),
    "novatel": (obeys, "novatel", EVERYTHING, ACK, ACK),
    # It restarts without a word, at a baud rate that it did not save.
    "bynav": (obeys, "bynav", {"rate_hz": 10, "sentences": ["GGA", "GSV:2"]}, SEEN, Result.SENT),
    "casic ignores": (fails, "casic", "ignore", Result.TIMED_OUT, "5 Hz, not 2 Hz"),
    "mtk ignores": (fails, "mtk", "ignore", Result.TIMED_OUT, "no answer"),
    "mtk rejects": (fails, "mtk", "reject", Result.REJECTED, "failed"),
    "bd21 rejects": (fails, "bd21", "reject", Result.REJECTED, "RMO"),
    "unicore rejects": (fails, "unicore", "reject", Result.REJECTED, "PARSING FAILED"),
    "novatel rejects": (fails, "novatel", "reject", Result.REJECTED, "Invalid"),
    **{
        case.__name__: (case,)
        for case in (
            goes_back,
            goes_on_past_a_rejected_baud_rate_and_constellations,
            saves_although_a_dispensable_command_was_rejected,
            bynav_says_when_a_faster_rate_needs_a_restart,
            quectel_takes_a_rate_after_a_save_and_a_restart,
            carries_on_past_a_rejected_log_and_saves_nothing,
            follows_a_raw_command_and_warns_of_overload,
            finds_the_baud_rate_and_writes_nothing,
            finds_the_first_rate_after_a_restart,
        )
    },
}


@pytest.fixture(scope="module")
def running(request):
    """The cases mostly wait for a receiver's next epoch, so those selected run side by side."""
    items = (item for item in request.session.items if item.module is request.module)
    with ThreadPoolExecutor(len(CASES) // 2) as pool:
        yield {
            name: pool.submit(*CASES[name]) for name in (i.callspec.params["case"] for i in items)
        }


@pytest.mark.parametrize("case", CASES)
def test_against_the_simulator(running, case):
    running[case].result()

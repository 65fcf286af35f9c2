"""The node's own NTRIP client, from the caster's socket to the receiver's pseudo-terminal."""

import itertools
import subprocess
import sys
import time
from base64 import b64encode

import pytest

pytest.importorskip("rclpy")
import pynmea2
from nmea_msgs.msg import Sentence
from pyproj import Transformer
from rcl_interfaces.msg import ParameterEvent
from rcl_interfaces.srv import GetParameters, ListParameters
from rtcm_msgs.msg import Message
from sensor_msgs.msg import NavSatFix

from bd_gnss_driver.terminal.rtcm import encode_base_position
from support.bench import stamp_ns
from support.caster import (
    CHUNKED,
    ICY,
    STATION,
    Caster,
    chunks,
    hurry_nodes,
    message,
)
from support.lines import gga, nmea
from support.node_control import Diagnostics, change_state, set_parameter
from support.ntrip_answers import TABLES
from support.ntrip_outages import check_outages
from support.waiting import wait_until

OK, WARN, ERROR = 0, 1, 2
SECRET = "089123hunter2"


@pytest.fixture
def caster():
    with Caster() as caster:
        yield caster


@pytest.fixture
def hurried(monkeypatch, tmp_path):
    hurry_nodes(monkeypatch, tmp_path, hint_at_gga=0.1)


def base_at(latitude, longitude, height):
    to_ecef = Transformer.from_crs("EPSG:4979", "EPSG:4978")
    return encode_base_position(to_ecef.transform(latitude, longitude, height))


def test_from_a_wrong_password_to_corrections_at_the_receiver(bench, caster, hurried, monkeypatch):
    monkeypatch.setenv("NTRIP_PASSWORD", SECRET)
    credentials = b64encode(f"me:{SECRET}".encode())
    events = bench.subscribe("/parameter_events", ParameterEvent)
    caster.answer = b"HTTP/1.1 401 Not %s %s\r\n\r\n" % (credentials, SECRET.encode())
    terminal, driver = bench.connect({"ntrip.url": caster.url(user="me"), "ntrip.timeout": 60})
    diagnostics, received = Diagnostics(bench), bench.listen(ntrip__rtcm=Message)
    diagnostics.row("ntrip", ERROR, "refuses the user or the password")
    assert credentials in caster.visits[0].request

    refusal = set_parameter(bench, "ntrip.url", caster.url(user=f"me:{SECRET}"))
    assert not refusal.successful
    assert "NTRIP_PASSWORD" in refusal.reason
    assert not set_parameter(bench, "ntrip.gga_interval", 0.5).successful
    assert not set_parameter(bench, "ntrip.position", [114.0, 30.0, 0.0]).successful

    with Caster() as other:
        assert set_parameter(bench, "ntrip.url", other.url("NEW", "me")).successful
        visit = other.next_visit().send(CHUNKED)
        assert visit.request.startswith(b"GET /NEW ")
        terminal.write(nmea(gga(0, 0, place=",,,")))
        diagnostics.row("ntrip", WARN, "may wait for a GGA")
        assert visit.heard() == b""
        terminal.write(nmea(gga(1)))
        assert wait_until(visit.heard) == nmea(gga(1))

        # The fix is 40 m above the ellipsoid.
        frames = [base_at(30.5, 114.25, 1040), message(1124, bytes(300)), message(1074)]
        visit.send(chunks(b"".join(frames), 50))
        wait_until(lambda: terminal.heard() == b"".join(frames) and len(received) == 3)
        assert [bytes(each.message) for each in received] == frames
        seconds = itertools.count(2, 0.01)

        def speak():
            terminal.write(nmea(gga(next(seconds))))

        values = diagnostics.row("ntrip", OK, meanwhile=speak)
        assert values["message types"] == "1005 1074 1124"
        assert float(values["distance to the base (km)"]) == 1
        assert 0 <= float(values["correction age (s)"]) < 60
        assert diagnostics.row("corrections", OK)["frames written"] == "3"
        visit.send(chunks(base_at(31.5, 114.25, 40), 50))
        diagnostics.row("ntrip", WARN, "111 km away", speak)

        assert set_parameter(bench, "ntrip.position", [-33.5, 151.0, 20.0]).successful
        assert set_parameter(bench, "ntrip.gga_interval", 1).successful
        wait_until(lambda: b"3330.00000,S,15100.00000,E" in visit.heard())

        change_state(bench, "deactivate")
        visit.wait_until_left()
        other.answer = TABLES["version 1"]
        change_state(bench, "activate")
        diagnostics.row("ntrip", ERROR, "Nearest on offer: WUHAN (11 km)", speak)
        assert len(other.visits) > 2

    names = bench.call("bd_gnss_driver/list_parameters", ListParameters).result.names
    dump = bench.call("bd_gnss_driver/get_parameters", GetParameters, names=names)
    assert driver.stop() == 0
    assert driver.log.count("refuses the user") == driver.log.count("no such mountpoint") == 1
    shown = f"{driver.log} {dump} {events} {diagnostics.arrays} {refusal}"
    assert SECRET not in shown
    assert credentials.decode().rstrip("=") not in shown


def test_a_password_in_the_url_stops_the_node_unrepeated(bench, caster):
    driver = bench.start({"port": "sim://generic", "ntrip.url": caster.url(user=f"me:{SECRET}")})
    driver.wait_for_log("NTRIP_PASSWORD")
    assert driver.process.wait(30) == 2
    assert SECRET not in driver.log
    assert caster.visits == []


def test_nothing_that_a_user_does_shortens_the_wait(bench, caster):
    caster.answer = ICY + STATION
    bench.connect({"ntrip.url": caster.url()})
    first = caster.next_visit()
    assert set_parameter(bench, "ntrip.url", caster.url("OTHER")).successful
    change_state(bench, "deactivate", "cleanup", "configure", "activate")
    values = Diagnostics(bench).row("ntrip", WARN)
    assert all(each.time >= first.time + 10 for each in caster.visits[1:])
    assert time.monotonic() + int(values["next try in (s)"]) + 2 >= first.time + 10


def test_50_outages_lose_no_frame_and_no_memory(bench, caster, hurried):
    terminal, driver = bench.connect({"ntrip.url": caster.url()})
    check_outages(caster, terminal, driver, 50)
    assert driver.log.count("ntrip://") < 10


def test_a_flood_holds_up_neither_the_fixes_nor_the_shutdown(bench, caster):
    terminal, driver = bench.connect({"ntrip.url": caster.url(), "ntrip.timeout": 600})
    fixes = bench.listen(fix=NavSatFix)
    visit = caster.next_visit().send(ICY + STATION)
    visit.line.setblocking(False)
    for second in range(20):
        with pytest.raises(BlockingIOError):
            while True:
                visit.line.send(b"\xd3\x03" * 30_000)
        terminal.write(nmea(gga(second)))
        wait_until(lambda second=second: len(fixes) > second, "the fix")
    assert terminal.heard() == STATION
    assert driver.stop() == 0


def test_a_replay_does_not_connect(bench, caster):
    log = bench.folder / "drive.nmea"
    log.write_bytes(nmea(gga(0), gga(1)))
    bench.start({"port": f"file://{log}", "ntrip.url": caster.url()})
    Diagnostics(bench).row("ntrip", OK, "replay")
    assert caster.visits == []


def test_a_simulated_receiver_gets_each_frame_once_even_with_a_loop_of_topics(bench, caster):
    parameters = {"port": "sim://generic?rate=20", "ntrip.url": caster.url()}
    parameters["ntrip.gga_interval"] = 1
    driver = bench.start(parameters, arguments=["-r", "ntrip/rtcm:=rtcm"])
    sentences, diagnostics = bench.subscribe("ntrip/gga", Sentence), Diagnostics(bench)
    driver.wait_for_log("Connected to")
    caster.next_visit().send(ICY + STATION)
    # The standard's example of a base stands in America.
    assert diagnostics.row("corrections", WARN, "too far")["frames written"] == "1"

    # What another client gets, for all the 20 epochs a second.
    wait_until(lambda: len(sentences) >= 2)
    assert stamp_ns(sentences[1]) - stamp_ns(sentences[0]) >= 10**9
    assert pynmea2.parse(sentences[0].sentence, check=True).latitude == pytest.approx(30.5, 0.01)


def test_without_a_url_the_client_is_not_imported():
    script = (
        "import sys, rclpy; rclpy.init(args=['x', '--ros-args', '-p', 'port:=sim://generic'])\n"
        "from bd_gnss_driver.ros.node import DriverNode\n"
        "node = DriverNode(); assert node.autostart(); node.destroy_node()\n"
        "print(*sys.modules)"
    )
    modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "bd_gnss_driver.ros.features.ntrip" in modules
    assert [name for name in modules if "transport.ntrip" in name or name == "ssl"] == []

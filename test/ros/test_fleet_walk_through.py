"""A boat and a shore station as real nodes, with the commands and the program of the manual."""

import csv
import json
import re
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from xml.etree import ElementTree

import pytest

pytest.importorskip("rclpy")
from std_msgs.msg import String

from bd_gnss_driver.cli.main import main
from bd_gnss_driver.msg import OutboxUpdate, RdssFleet, ShortMessage
from bd_gnss_driver.srv import DeliverShortMessage, ReportPosition
from support.lines import nmea
from support.manual import ROOT, blocks
from support.rdss import card, start
from support.waiting import PATIENCE, wait_until


def command(namespace, line):
    """The exit code and the output."""
    words = [sys.executable, "-m", "bd_gnss_driver.cli", *line.split(), "--namespace", namespace]
    done = subprocess.run(words, capture_output=True, encoding="utf-8", timeout=2 * PATIENCE)
    assert "Traceback" not in done.stderr
    return done.returncode, done.stdout


@pytest.mark.parametrize("profile", ["bd21", "bd3"])
def test_a_boat_is_answered_and_found(bench, profile):
    boat, shore = bench.namespace, f"{bench.namespace}/shore"
    nodes = []
    for namespace, number in ((shore, 100), (boat, 101)):
        port = f"sim://{profile}?card={number}&interval=0.05&air={bench.folder}/air&rate=5"
        settings = {"receiver": profile, "rdss.margin": 0.01, "rdss.acknowledge": number == 100}
        nodes.append(bench.start({"port": port, **settings}, namespace=namespace))
    inbox = bench.subscribe("shore/rdss/message", ShortMessage, latched=True)
    (program,) = (t for _, t in blocks(ROOT / "docs/short-messages.md") if "forwarder" in t)
    forwarder = subprocess.Popen(
        [sys.executable, "-c", program, "--ros-args", "-r", f"__ns:={boat}"]
    )
    bench.enter_context(forwarder)
    bench.callback(forwarder.kill)
    alarm = bench.node.create_publisher(String, "alarm", 1)
    for node in nodes:
        node.wait_for_log("Connected to")

    assert bench.call("rdss/report_position", ReportPosition, recipient=100, period=0.3).accepted
    code, progress = command(boat, "send 100 --confirm --patience 20 MAYDAY")
    states = re.findall(r"message 1 ([A-Z]+)", progress)
    assert (code, states) == (0, ["QUEUED", "SENT", "DELIVERED"])
    # The boat does not acknowledge.
    request = {"recipient": 101, "text": "hi", "tries": 2, "patience": 0.1, "wait": PATIENCE}
    response = bench.call("shore/rdss/deliver", DeliverShortMessage, **request)
    assert (response.state, "try 2 of 2" in response.detail) == (OutboxUpdate.UNANSWERED, True)

    wait_until(alarm.get_subscription_count)
    # The first may come before the program knows of the publisher.
    wait_until(lambda: alarm.publish(String(data="bilge")) or len(inbox) > 1)
    assert [(each.sender, each.text) for each in inbox[:2]] == [(101, "MAYDAY"), (101, "bilge")]
    fleets = bench.subscribe("shore/rdss/fleet", RdssFleet, latched=True)
    wait_until(lambda: fleets and fleets[-1].cards and fleets[-1].cards[0].has_position)
    found = json.loads(command(shore, "fleet --json")[1])
    assert (found["card"], found["message"]["text"], found["age"] < 60) == (101, "bilge", True)
    assert [found["latitude"], found["longitude"]] == pytest.approx([30.5, 114.25], abs=0.01)


def test_the_fleet_outlives_a_kill_and_a_strangers_text_stays_text(bench, tmp_path):
    pytest.importorskip("matplotlib")
    settings = {"receiver": "bd21", "rdss.store": str(tmp_path / "store")}
    terminal, _, driver, _ = start(bench, settings, card())
    fleets = bench.subscribe("rdss/fleet", RdssFleet, latched=True)
    text = '=1+1;"</desc>&\r\n$x^$'
    lines = [f"BDWAA,0,,7,081500.00,3030.{n:04d},S,11415.0000,W,40.0,M" for n in range(500, -1, -1)]
    terminal.write(nmea(*lines, *(f"BDTXR,1,{n},2,,A4{text.encode().hex()}" for n in (7, 8))))
    wait_until(lambda: fleets and len(fleets[-1].cards) == 2)
    driver.stop(signal.SIGKILL)
    again = f"{bench.namespace}/again"
    bench.start({"port": str(terminal.path), **settings}, namespace=again)

    exports = [f"fleet --format {kind}" for kind in ("geojson", "gpx", "csv")]
    with ThreadPoolExecutor(5) as pool:
        requests = ["fleet", *exports, f"fleet -o {tmp_path}/fleet.svg"]
        (code, table), geojson, gpx, sheet, plot = pool.map(partial(command, again), requests)
    assert (code, len(table.splitlines())) == (0, 3)
    assert re.search(r"^0000007 +30.50000 S +114.25000 W .*</desc>&\\r\\n", table, re.MULTILINE)
    assert re.search(r"^0000008 +- +- +- +\d+ s", table, re.MULTILINE)
    line, point = json.loads(geojson[1])["features"]
    assert len(line["geometry"]["coordinates"]) == len(line["properties"]["times"]) == 501
    assert point["geometry"]["coordinates"] == [-114.25, -30.5]
    assert (point["properties"]["message"], point["properties"]["time"][10:]) == (
        text,
        "T08:15:00.000Z",
    )
    waypoint, track = ElementTree.fromstring(gpx[1])
    assert waypoint.attrib == {"lat": "-30.5", "lon": "-114.25"}
    assert (waypoint[2].text, len(track[1])) == (text.replace("\r\n", r"\r\n"), 501)
    rows = list(csv.DictReader(sheet[1].splitlines()))
    assert (len(rows), rows[-1]["latitude"], rows[-1]["message"][:9]) == (
        501,
        "-30.5",
        r"'=1+1\x3b",
    )
    assert plot == (0, "")
    assert "1 card, 501 positions" in (tmp_path / "fleet.svg").read_text()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("send 7 a --tries 2", "need --confirm"),
        ("fleet -o tracks.kml", "one of the endings .geojson"),
        ("fleet -o absent/tracks.csv", "no such folder"),
        ("fleet --live --format csv", "do not go with an export"),
    ],
)
def test_a_wrong_request_is_explained(capsys, line, cause):
    assert main(line.split()) == 1
    assert cause in capsys.readouterr().err

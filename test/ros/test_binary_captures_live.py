"""Real UBX and SBF captures, through a pseudo-terminal and the real node."""

import json
import math

import pytest
from pytest import approx

pytest.importorskip("rclpy")
from geometry_msgs.msg import QuaternionStamped
from sensor_msgs.msg import NavSatFix

from bd_gnss_driver.protocol import Parser
from support.bench import stamp_ns
from support.waiting import wait_until

EPOCHS = 40


@pytest.mark.parametrize(
    ("name", "first"), [("f9r-fusion.ubx", "NAV-PVAT"), ("mosaic-sbas.sbf", "PVTGeodetic")]
)
def test_the_node_publishes_what_the_libraries_read(bench, captures, name, first):
    path = captures / "binary" / name
    rows = list(map(json.loads, path.with_suffix(".expected.jsonl").read_text().splitlines()))
    log, rows = path.read_bytes(), rows[:EPOCHS]
    parser = Parser()
    starts = [parser.began_at for each in parser.scan(log) if each.type == first]
    terminal, _ = bench.connect({"time_source": "gnss"})
    fixes, headings = bench.listen(fix=NavSatFix, heading=QuaternionStamped)
    ends = [*starts[1:], len(log)][: len(rows)]
    for count, (start, end) in enumerate(zip([0, *ends], ends, strict=False), start=1):
        terminal.write(log[start:end])
        wait_until(lambda: len(fixes) >= count, "the fix")  # noqa: B023
    assert [(each.latitude, each.longitude, each.altitude) for each in fixes] == [
        (
            approx(x["latitude"], abs=2e-9),
            approx(x["longitude"], abs=2e-9),
            approx(x["height"], abs=1e-3),
        )
        for x in rows
    ]
    assert [stamp_ns(each) // 10**9 % 86400 for each in fixes] == [x["time_of_day"] for x in rows]
    wanted = [row["heading"] for row in rows if "heading" in row]
    wait_until(lambda: len(headings) >= len(wanted), "the headings")
    for heading, message in zip(wanted, headings, strict=True):
        q = message.quaternion
        yaw = math.atan2(2 * (q.w * q.z + q.x * q.y), 1 - 2 * (q.y**2 + q.z**2))
        assert math.remainder(90 - math.degrees(yaw) - heading, 360) == approx(0, abs=0.02)

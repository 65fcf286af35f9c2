"""`compare` gives a verdict, `extract` gives the bytes back, and faults reach every topic."""

import json
import math
import random

import pytest

pytest.importorskip("rosbags")
from bd_gnss_driver.cli._comparison.differences import Series
from bd_gnss_driver.cli._comparison.runs import Time
from bd_gnss_driver.cli.main import main
from support.bags import START_NS, contents, write_bag
from support.ins_logs import simulated
from support.lines import gga, hdt, nmea, rmc

NORTH = "3030.0010,N,11415.0000,E"  # a thousandth of a minute further: 1.8477 m


def epoch(second, quality=4, heading=359.0, knots=10.0, **place):
    return nmea(gga(second, quality, **place), rmc(second, knots=knots), hdt(heading))


def drive(seconds=range(10), **changes):
    return b"".join(epoch(n, **(changes if n == 5 else {})) for n in seconds)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.log").write_bytes(drive())
    return tmp_path


@pytest.fixture
def compare(folder, capsys):
    def run(other, *options, first="a.log"):
        if isinstance(other, bytes):
            (folder / "b.log").write_bytes(other)
        capsys.readouterr()
        second = "b.log" if isinstance(other, bytes) else other
        code = main(["compare", first, second, "--json", *options])
        out, err = capsys.readouterr()
        return code, json.loads(out) if out else err

    return run


@pytest.mark.parametrize(
    ("name", "change", "size", "flag"),
    [
        ("position", {"place": NORTH}, 1.8477, "--tolerance"),
        ("height", {"altitude": 49.5}, 0.5, "--tolerance"),
        ("velocity", {"knots": 11}, 1852 / 3600, "--velocity-tolerance"),
        ("heading", {"heading": 1}, 2, "--heading-tolerance"),
    ],
)
def test_each_difference_has_its_size_time_and_tolerance(compare, name, change, size, flag):
    code, result = compare(drive(**change))
    assert (code, result[name]["worst_time"]) == (1, "2025-06-15T08:15:05.000Z")
    found = result[name]["worst"], result[name]["rms"]
    assert found == pytest.approx((size, size / math.sqrt(10)), abs=1e-3)
    assert compare(drive(**change), flag, str(size + 0.01))[0] == 0


def test_epochs_and_qualities_that_differ_fail_at_any_tolerance(compare):
    code, result = compare(drive([1, 2, 3, 5, 6, 7, 8, 9, 10], quality=5), "--tolerance", "99")
    counts = [result[name]["epochs"] for name in ("only_in_a", "only_in_b", "quality_differs")]
    assert (code, result["paired"], counts) == (1, 8, [2, 1, 1])
    code, result = compare(drive(heading=""))
    assert (code, result["heading"]["only_one_has_it"]["epochs"]) == (1, 1)


def test_pairs_are_found_again_after_the_clock_went_back(compare, folder):
    (folder / "a.log").write_bytes(drive([*range(100, 130), *range(30)]))
    _, result = compare(drive([*range(100, 128), *range(30)]))
    assert (result["paired"], result["only_in_a"]["epochs"]) == (58, 2)


def test_what_cannot_be_compared_gives_2_and_the_cause(compare, folder):
    code, text = compare(drive(range(100, 110)))
    assert code == 2 and "no time in common" in text and "08:16:40" in text
    assert compare(drive().replace(nmea(rmc(0)), b""))[0] == 1
    other_day = b"".join(nmea(gga(n), rmc(n, date="160625")) for n in range(10))
    assert "no time in common" in compare(other_day)[1]
    assert compare("absent.log")[0] == compare(b"no log")[0] == 2


def test_a_bag_is_read_as_stored_and_its_raw_on_request(compare):
    assert main(["bag", "a.log", "bag", "--fault", "jump:2:3:4", "--fault", "turn:6:1:-9"]) == 0
    code, result = compare("bag")
    assert code == 1
    assert [result[name]["worst"] for name in ("position", "heading")] == pytest.approx(
        [4, 9], abs=1e-4
    )
    assert compare("bag?topic=/raw")[0] == 0


def test_another_drivers_fixes_pair_by_the_nearest_stamp(compare, folder):
    import numpy
    from rosbags.rosbag2 import Writer
    from rosbags.typesys import Stores, get_typestore

    store, kind = get_typestore(Stores.ROS2_HUMBLE), "sensor_msgs/msg/NavSatFix"
    types = store.types
    with Writer(folder / "theirs", version=8) as bag:
        topic = bag.add_connection("/gps/position", kind, typestore=store)
        for second in range(10):
            stamp = types["builtin_interfaces/msg/Time"](START_NS // 10**9 + second, 30_000_000)
            header = types["std_msgs/msg/Header"](stamp, "gps")
            status = types["sensor_msgs/msg/NavSatStatus"](2, 1)
            fix = types[kind](header, status, 30.5, 114.25, 40.25, numpy.zeros(9), 0)
            bag.write(topic, second, store.serialize_cdr(fix, kind))
    assert main(["bag", "a.log", "ours"]) == 0
    assert "--window" in compare("theirs", first="ours")[1]
    code, result = compare("theirs", "--window", "1.5", "--tolerance", "0.25", first="ours")
    assert (code, result["paired"], result["height"]["rms"]) == (0, 10, 0.25)
    assert result["heading"] is None


def test_the_plot_is_replaced_only_with_force(compare, folder):
    pytest.importorskip("matplotlib")
    (folder / "plot.svg").write_text("mine")
    assert compare(drive(place=NORTH), "-o", "plot.svg")[0] == 2
    assert (folder / "plot.svg").read_text() == "mine"
    assert compare(drive(place=NORTH), "-o", "plot.svg", "--force")[0] == 1
    assert "worst 1.848" in (folder / "plot.svg").read_text()


def test_a_long_run_keeps_few_marks_and_its_peak():
    series = Series()
    for n in range(50_000):
        series.add(Time(0), n, -7 if n == 12_345 else 1)
    assert len(series.marks) <= 4000 and (12_345, -7) in series.marks


def test_every_topic_has_the_fault_and_raw_has_none(folder, capsys):
    log = simulated("novatel_ins", 4, align=0, rate=10)
    (folder / "ins.log").write_bytes(log)
    faults = ["--fault=outage:1:1", "--fault=turn:2:9:90", "--fault=jump:3:9:50"]
    for name, more in (("clean", []), ("faulty", [*faults, "--fault=jump:99:1:1"])):
        assert main(["bag", "ins.log", name, *more]) == 0
    said = capsys.readouterr().err
    assert "outage:1:1 was put in" in said and "jump:99:1:1 changed no epoch" in said
    clean, faulty = (
        {topic: [each for _, each in rows] for topic, rows in contents(folder / name).items()}
        for name in ("clean", "faulty")
    )
    assert b"".join(bytes(each.data) for each in faulty["/raw"]) == log
    for topic in ("/vel", "/heading", "/twist", "/geopose", "/fix_gated", "/local/odom", "/nmea"):
        assert len(clean[topic]) - len(faulty[topic]) == 10, topic
    assert sum(each.status.status < 0 for each in faulty["/gpsfix"]) == 10
    assert len(clean["/ins/imu"]) == len(faulty["/ins/imu"])
    east = [each["/local/odom"][-1].pose.pose.position.x for each in (clean, faulty)]
    assert east[1] - east[0] == pytest.approx(50, abs=1e-3)
    minutes = [float(each["/nmea"][30 - 10 * (each is faulty)].sentence.split(",")[4])
               for each in (clean, faulty)]  # fmt: skip
    assert minutes[1] - minutes[0] == pytest.approx(50 / 1600, abs=1e-4)
    for topic in ("/ins/imu", "/heading_imu"):
        turns = (each[topic][-1].orientation for each in (clean, faulty))
        before, after = (math.atan2(q.z, q.w) * 2 for q in turns)
        assert math.remainder(after - before, math.tau) == pytest.approx(-math.pi / 2, abs=1e-6)


@pytest.mark.parametrize("log", [drive(), random.Random(1).randbytes(200_000)], ids=["nmea", "any"])
def test_any_log_comes_back_out_of_its_bag(folder, log):
    (folder / "a.log").write_bytes(log)
    assert main(["bag", "a.log", "bag", "--topics", "raw"]) == 0
    assert main(["extract", "bag", "-o", "back.log"]) == 0
    assert (folder / "back.log").read_bytes() == log


def test_extract_mends_nothing_and_replaces_only_with_force(folder, capsys):
    reads = [b"[12:00:00] " + epoch(0), b"", b"\xff\x00$GN"]
    write_bag(folder / "bag", [("/raw", START_NS, each) for each in reads])
    assert main(["extract", "bag", "-o", "a.log"]) == 1
    assert (folder / "a.log").read_bytes() == drive()
    assert main(["extract", "a.log", "-o", "b.log"]) == 1
    assert "it is no bag" in capsys.readouterr().err
    assert main(["extract", "bag", "-o", "a.log", "--force"]) == 0
    assert (folder / "a.log").read_bytes() == b"".join(reads)

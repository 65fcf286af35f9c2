import calendar
import gzip
import json
import math
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from rosbags.rosbag2 import Reader

import bd_gnss_driver
from bd_gnss_driver.cli.main import main
from bd_gnss_driver.recordings.definitions import definitions_folder, typestore
from bd_gnss_driver.ros.topics import TOPICS
from bd_gnss_driver.terminal.rdss.parts import split
from support.bags import START_NS, contents, drive
from support.ins_logs import simulated
from support.lines import gga, gst, hdt, nmea, rmc
from support.waiting import PATIENCE, wait_until


@pytest.fixture
def convert(tmp_path, capsys, monkeypatch):
    """Gives the exit code and stderr. The bag is `out`."""
    monkeypatch.delenv("ROS_DISTRO", raising=False)

    def run(log, *options):
        (tmp_path / "log").write_bytes(log)
        os.utime(tmp_path / "log", (0, calendar.timegm((2024, 2, 29, 23, 0, 0))))
        code = main(["bag", str(tmp_path / "log"), str(tmp_path / "out"), *options])
        return code, capsys.readouterr().err

    return run


def stamp_ns(message):
    return message.header.stamp.sec * 10**9 + message.header.stamp.nanosec


def left_in(folder):
    return sorted(each.name for each in folder.iterdir())


@pytest.mark.parametrize(
    ("options", "file"), [((), "out.mcap"), (("--storage=sqlite3",), "out.db3")]
)
def test_100_epochs_give_100_fixes_to_a_reader_with_none_of_our_code(
    convert, tmp_path, options, file
):
    assert convert(drive(100), *options) == (0, "")
    assert left_in(tmp_path) == ["log", "out"]
    assert left_in(tmp_path / "out") == ["metadata.yaml", file]
    bag = contents(tmp_path / "out")
    times = [START_NS + n * 10**8 for n in range(100)]
    assert [(time, stamp_ns(fix), fix.altitude) for time, fix in bag["/fix"]] == [
        (time, time, n) for n, time in enumerate(times)
    ]
    assert [stamp_ns(raw) for _, raw in bag["/raw"]] == times
    assert b"".join(bytes(raw.data) for _, raw in bag["/raw"]) == drive(100)


def test_every_topic_once_an_epoch_with_the_chosen_names(convert, tmp_path):
    sky = "GBGSV,1,1,01,05,20,250,35,1"
    log = b"".join(nmea(gga(n, 4), rmc(n), gst(n), hdt(80.0), sky) for n in range(3))
    convert(log, "--namespace=boat/gnss", "--frame-id=mast", "--heading-offset=10")
    bag = {name.removeprefix("/boat/gnss/"): m for name, m in contents(tmp_path / "out").items()}
    # These two have a pace of their own. The position here stands still against its velocity.
    del bag["trusted"], bag["doubts"]
    assert {name: len(each) for name, each in bag.items()} == {
        **{name: 3 for name in TOPICS if not name.startswith("ins/")},
        **dict.fromkeys(["fix_gated", "local/odom", "gpsfix", "autoware_orientation"], 3),
        "local/origin": 1,
        "decoded": 15,
    }
    frames = {(name, m.header.frame_id) for name, each in bag.items() for _, m in each}
    assert frames == {(name, "map" if name.startswith("local/") else "mast") for name in bag}
    assert {stamp_ns(each[0][1]) for each in bag.values()} == {START_NS}
    first = {name: each[0][1] for name, each in bag.items()}
    assert first["heading"].quaternion.w == pytest.approx(1)  # east
    assert list(first["fix"].position_covariance[::4]) == pytest.approx([0.04, 0.01, 0.09])
    assert first["solution"].quality == first["solution"].QUALITY_RTK_FIXED
    assert first["satellites"].satellites[0].signals[0].cn0 == 35


def test_short_messages_are_kept_joined_and_never_lost(convert, tmp_path):
    def received(data):
        return nmea(f"BDTXR,1,0000042,2,,A4{data.hex().upper()}")

    long, unfinished = split(b"abcdefghij" * 3, 25), split(b"0123456789" * 3, 25)[0]
    messages = ["北斗".encode("gbk"), *long, b"\0\1", unfinished]
    assert convert(drive(1) + b"".join(map(received, messages))) == (0, "")
    got = [m for _, m in contents(tmp_path / "out")["/rdss/message"]]
    assert [(bytes(m.data), m.text) for m in got] == [
        (b"\xb1\xb1\xb6\xb7", "北斗"),
        (b"abcdefghij" * 3, "abcdefghij" * 3),
        (b"\0\1", ""),
        (unfinished, unfinished.decode()),
    ]
    assert {(m.sender, m.kind, stamp_ns(m)) for m in got} == {(42, 1, START_NS)}


def test_only_the_chosen_topics(convert, tmp_path):
    code, error = convert(drive(2), "--topics=fix,odom")
    assert (code, "no topic 'odom'" in error) == (1, True)
    convert(drive(2), "--topics=/fix,raw")
    assert set(contents(tmp_path / "out")) == {"/fix", "/raw"}


def test_the_embedded_types_are_those_that_ros_built():
    built = Path(sys.prefix, "share", "bd_gnss_driver", "msg")
    if not built.is_dir():
        pytest.skip("the messages are not built in this environment")
    for file in (definitions_folder() / "msg").glob("*.msg"):
        for each in json.loads((built / f"{file.stem}.json").read_text())["type_hashes"]:
            assert typestore().hash_rihs01(each["type_name"]) == each["hash_string"]


@pytest.mark.parametrize(
    ("options", "day"), [((), (2024, 2, 29)), (("--date=2021-03-04",), (2021, 3, 4))]
)
def test_a_dateless_log(convert, tmp_path, options, day):
    _, error = convert(nmea(gga(0), gga(1)), *options)
    assert ("took 2024-02-29; set it with --date" in error) == (not options)
    bag = contents(tmp_path / "out")
    start = calendar.timegm((*day, 8, 15, 0))
    assert [fix.header.stamp.sec for _, fix in bag["/fix"]] == [start, start + 1]
    assert [m.time_ref.sec for _, m in bag["/time_reference"]] == [start, start + 1]


def test_time_that_goes_back_keeps_its_stamps_and_the_logs_order(convert, tmp_path):
    log = nmea(gga(100), rmc(100), gga(0), rmc(0), gga(1), rmc(1))
    convert(log)
    bag = contents(tmp_path / "out")
    assert [stamp_ns(fix) - START_NS for _, fix in bag["/fix"]] == [100 * 10**9, 0, 10**9]
    assert b"".join(bytes(raw.data) for _, raw in bag["/raw"]) == log


def test_a_log_with_no_fix_says_so_and_is_kept(convert, tmp_path):
    code, error = convert(nmea(gga(0, 0, place=",,,")))
    assert (code, "holds no fix" in error) == (0, True)
    [(_, fix)] = contents(tmp_path / "out")["/fix"]
    assert (fix.status.status, math.isnan(fix.latitude)) == (-1, True)


@pytest.mark.parametrize(("log", "cause"), [(b"", "it is empty"), (b"\xff" * 99, "no sentence")])
def test_a_log_with_no_sentence_leaves_nothing(convert, tmp_path, log, cause):
    code, error = convert(log)
    assert (code, cause in error, left_in(tmp_path)) == (1, True, ["log"])


@pytest.mark.parametrize("make", [Path.mkdir, Path.touch, lambda path: path.symlink_to("nowhere")])
def test_it_never_overwrites(convert, tmp_path, make):
    make(tmp_path / "out")
    before = (tmp_path / "out").lstat()
    code, error = convert(drive(1))
    assert (code, "already exists" in error) == (1, True)
    assert (tmp_path / "out").lstat() == before


def test_force_replaces_a_bag_but_not_the_one_that_is_read(convert, tmp_path, capsys):
    convert(drive(1))
    assert convert(drive(3), "--force") == (0, "")
    for source in ("out", "out/out.mcap", "out?topic=/raw"):
        assert main(["bag", str(tmp_path / source), str(tmp_path / "out"), "--force"]) == 1
        assert "is the log itself" in capsys.readouterr().err
    assert len(contents(tmp_path / "out")["/fix"]) == 3


def test_on_humble_the_bag_is_sqlite_and_its_messages_are_latched(convert, tmp_path, monkeypatch):
    monkeypatch.setenv("ROS_DISTRO", "humble")
    convert(drive(1) + nmea("BDTXR,1,0654321,0,,北斗"))
    assert left_in(tmp_path / "out") == ["metadata.yaml", "out.db3"]
    with Reader(tmp_path / "out") as bag:
        offers = {x.topic: x.ext.offered_qos_profiles[0].durability.name for x in bag.connections}
    assert (offers["/rdss/message"], offers["/fix"]) == ("TRANSIENT_LOCAL", "VOLATILE")


def test_a_log_that_breaks_off_gives_a_bag_of_its_good_part_and_fails(convert, tmp_path):
    code, error = convert(gzip.compress(drive(20))[:-8])
    assert (code, "truncated gzip" in error) == (1, True)
    assert len(contents(tmp_path / "out")["/fix"]) == 20


def test_a_missing_folder_is_named(tmp_path, capsys):
    (tmp_path / "log").write_bytes(drive(1))
    assert main(["bag", str(tmp_path / "log"), str(tmp_path / "no" / "out")]) == 1
    assert "no/out: No such file or directory" in capsys.readouterr().err


def test_a_run_that_is_ended_leaves_nothing(tmp_path):
    command = [sys.executable, "-m", "bd_gnss_driver.cli", "bag", "-", str(tmp_path / "out")]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as process:
        process.stdin.write(drive(100))
        process.stdin.flush()
        wait_until(lambda: list(tmp_path.glob("*/out/out.mcap")), "the unfinished bag")
        process.send_signal(signal.SIGTERM)
        assert process.wait(PATIENCE) == 128 + signal.SIGTERM
    assert left_in(tmp_path) == []


def test_an_installed_copy_finds_its_definitions_and_needs_no_ros(tmp_path):
    packages = tmp_path / "prefix" / "lib" / "python3" / "site-packages"
    shutil.copytree(Path(bd_gnss_driver.__file__).parent, packages / "bd_gnss_driver")
    (packages / "rclpy.py").write_text("raise ImportError('no ROS here', name='rclpy')")
    (tmp_path / "log").write_bytes(drive(2))

    def run():
        command = [sys.executable, "-m", "bd_gnss_driver.cli", "bag", "log", "out"]
        environment = {**os.environ, "PYTHONPATH": str(packages)}
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True).stderr

    assert b"installation is incomplete" in run()
    for folder in ("msg", "stand_ins"):
        share = tmp_path / "prefix" / "share" / "bd_gnss_driver"
        shutil.copytree(definitions_folder() / folder, share / folder)
    assert run() == b""
    assert len(contents(tmp_path / "out")["/fix"]) == 2


def test_a_missing_library_is_named(convert, monkeypatch, tmp_path):
    typestore.cache_clear()
    monkeypatch.setitem(sys.modules, "rosbags.rosbag2", None)
    code, error = convert(drive(1))
    assert (code, "pip install rosbags" in error, left_in(tmp_path)) == (1, True, ["log"])


@pytest.mark.parametrize("name", ["ublox-neo-m9n-nmea.log", "nmea-rtk.log", "hemi.log"])
def test_the_fixes_of_a_real_capture_are_those_of_decode(captures, tmp_path, capsys, name):
    def decoded(path):
        capsys.readouterr()
        assert main(["decode", "--solutions", str(path)]) == 0
        return [json.loads(line) for line in capsys.readouterr().out.splitlines()]

    log, bag = captures / "gpsd" / name, tmp_path / "bag"
    assert main(["bag", str(log), str(bag), "--topics=fix,raw"]) == 0
    solutions = decoded(log)
    expected = [(s["latitude"], s["longitude"], s["height"]) for s in solutions if s["quality"]]
    fixes = [(m.latitude, m.longitude, m.altitude) for _, m in contents(bag)["/fix"]]
    assert len(expected) > 10
    assert [tuple(None if math.isnan(x) else x for x in fix) for fix in fixes] == expected
    assert decoded(bag) == solutions


def test_a_binary_log_gives_samples_with_the_chosen_frame_and_noise(convert, tmp_path):
    log = simulated("novatel_ins", 1, align=0)
    assert convert(log, "--imu-frame-id=box", "--imu-gyro-sigma=0.5") == (0, "")
    bag = contents(tmp_path / "out")
    _, sample = bag["/ins/imu_raw"][-1]
    assert (sample.header.frame_id, sample.angular_velocity_covariance[0]) == ("box", 0.25)
    assert (len(bag["/fix"]), b"".join(bytes(raw.data) for _, raw in bag["/raw"])) == (50, log)

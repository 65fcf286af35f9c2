import argparse
import csv
import gzip
import io
import json
import math
import os
import re
import signal
import subprocess
import sys
import xml.etree.ElementTree as ElementTree

import pytest

from bd_gnss_driver.cli import reading
from bd_gnss_driver.cli.main import main
from bd_gnss_driver.navigation import Settings
from support.frames import rtcm_1005
from support.lines import gga, gst, hdt, nmea, rmc, with_crc
from support.saved_logs import COMMAND, DRIVE, bd_gnss, without_library
from support.waiting import PATIENCE

GPX = {"": "http://www.topografix.com/GPX/1/1", "bd": "urn:bd-gnss-driver:gpx:1"}
NO_FIX = "GNGGA,081501.000,,,,,0,,,,,,,,"


@pytest.fixture
def decode(tmp_path, capsys):
    def run(log, *options):
        (tmp_path / "log").write_bytes(log)
        status = main(["decode", str(tmp_path / "log"), *options])
        return (status, *capsys.readouterr())

    return run


def objects(output):
    return [json.loads(line) for line in output.splitlines()]


def with_station(text):
    return nmea(rmc(), gga(quality=4)[:-1] + f"1.0,{text}")


def test_sentences_and_solutions(decode):
    status, output, errors = decode(DRIVE)
    assert (status, errors) == (0, "")
    assert [each["type"] for each in objects(output)] == ["RMC", "GGA", "GST", "HDT"] * 4
    assert [each["heading"] for each in objects(decode(DRIVE, "--solutions")[1])] == [
        30,
        31,
        32,
        33,
    ]


def test_csv(decode):
    rows = list(csv.DictReader(io.StringIO(decode(DRIVE, "--solutions", "--format", "csv")[1])))
    assert [row["time"] for row in rows] == [f"2025-06-15T08:15:0{n}.000Z" for n in range(4)]
    wanted = {
        "quality": "single",
        "latitude": "30.5",
        "longitude": "114.25",
        "height": "40.0",
        "sigma_east": "0.2",
        "sigma_north": "0.1",
        "sigma_up": "0.3",
        "pitch": "",
    }
    assert {key: rows[0][key] for key in wanted} == wanted
    # 10 knots towards 30 degrees.
    assert float(rows[0]["velocity_east"]) == pytest.approx(2.5722, abs=1e-4)


def test_geojson_has_longitude_first_and_only_ellipsoidal_heights(decode):
    log = nmea(gga(0, separation=""), NO_FIX, gga(2))
    features = json.loads(decode(log, "--format", "geojson")[1])["features"]
    assert [each["geometry"]["coordinates"] for each in features] == [
        [114.25, 30.5],
        [114.25, 30.5, 40.0],
    ]
    assert features[0]["properties"]["height"] == 50.0


def test_gpx_is_above_sea_level_and_breaks_at_an_outage(decode):
    near_zero = "0000.0006,S,18000.0000,E"
    log = nmea(rmc(0), gga(0), NO_FIX, gga(2, 4, place=near_zero))
    segments = ElementTree.fromstring(decode(log, "--format", "gpx")[1]).findall("trk/trkseg", GPX)
    (first,), (second,) = segments
    assert first.attrib == {"lat": "30.5", "lon": "114.25"}
    assert second.attrib == {"lat": "-0.00001", "lon": "-180"}
    names = ("ele", "geoidheight", "time", "fix", "extensions/bd:height")
    found = [first.findtext(name, namespaces=GPX) for name in names]
    assert found == ["50", "-10", "2025-06-15T08:15:00.000Z", "3d", "40"]
    assert second.findtext("type", namespaces=GPX) == "rtk_fixed"


def test_a_log_with_no_fix_gives_whole_empty_documents(decode):
    assert json.loads(decode(nmea(NO_FIX), "--format", "geojson")[1])["features"] == []
    assert not ElementTree.fromstring(decode(nmea(NO_FIX), "--format", "gpx")[1]).find("trk", GPX)[
        :
    ]


@pytest.mark.parametrize(
    ("sent", "text", "cell"),
    [
        ("=1+2", "=1+2", "'=1+2"),
        ("@SUM(A1)", "@SUM(A1)", "'@SUM(A1)"),
        ("1;=2", "1;=2", "1\\x3b=2"),
        ('<a b="&">]]>', '<a b="&">]]>', '<a b="&">]]>'),
        ("a^2Cb^0A^1B[2J", "a,b\n\x1b[2J", "a,b\\n\\x1b[2J"),
    ],
)
def test_device_text_stays_text(decode, sent, text, cell):
    log = with_station(sent)
    (row,) = csv.DictReader(io.StringIO(decode(log, "--format", "csv")[1]))
    assert row["station"] == cell
    (feature,) = json.loads(decode(log, "--format", "geojson")[1])["features"]
    assert feature["properties"]["station"] == text
    station = ElementTree.fromstring(decode(log, "--format", "gpx")[1]).find(".//bd:station", GPX)
    assert station.text == text.encode("unicode_escape").decode()


def test_damage_is_summed_up_by_cause(decode):
    wrong = b"$GNTXT,\x9b2J*00\r\n"
    log = DRIVE + wrong * 2 + nmea(gga(9, place="9930.0,N,11415.0,E")) + b"$GNGGA,0815"
    status, _, errors = decode(log)
    assert status == 0
    assert "2 sentences refused: wrong checksum (first: $GNTXT,\\x9b2J*00)" in errors
    assert "1 sentence refused: impossible field (first: GNGGA latitude" in errors
    assert "1 sentence refused: cut off" in errors


def test_sentences_without_a_checksum_need_the_option(decode):
    bare = re.sub(rb"\*..", b"", DRIVE)
    status, output, errors = decode(bare, "--format", "csv")
    assert (status, output) == (1, "")
    assert "16 sentences refused: no checksum; --allow-no-checksum lets them in" in errors
    assert decode(bare, "--solutions", "--allow-no-checksum") == decode(DRIVE, "--solutions")


@pytest.mark.parametrize("width", [66, 40])
def test_cut_lines_are_not_answered_with_the_option_that_would_falsify_them(decode, width):
    lines = nmea(gga(0, separation=-13.5), gga(1, separation=-13.5)).splitlines()
    errors = decode(b"".join(x[:width] + b"\r\n" + x[width:] + b"\r\n" for x in lines))[2]
    assert "2 sentences refused: cut or split" in errors
    assert "--allow-no-checksum" not in errors


def test_a_field_that_was_read_as_empty_is_counted(decode):
    status, _, errors = decode(nmea(rmc().replace(",,,A", ",999.9,E,A")) * 2)
    assert (status, errors) == (
        0,
        "2 impossible values read as empty: RMC.magnetic_variation (2)\n",
    )


def test_a_log_with_no_position_says_what_it_holds(decode):
    status, output, errors = decode(nmea(hdt(30), hdt(31)), "--solutions")
    assert (status, len(objects(output))) == (0, 2)
    assert "sends HDT, but nothing that gives a position. Turn on GGA" in errors
    assert decode(nmea(hdt(30)))[2] == ""
    status, _, errors = decode(rtcm_1005(bytes(17)) * 9, "--solutions")
    assert (status, "holds no sentence. The receiver sends RTCM frames" in errors) == (1, True)


# Level and heading east, turning left at 90 degrees a second, with 0.5 g to the right.
CHC = "GPCHC,2371,29718.{},90,0,0,0,0,90,0.5,0,1,30.5,114.25,40,5,0,0,5,21,21,42,1,0000"


def test_inertial_samples_as_json_and_csv(decode):
    log = nmea(CHC.format(0), CHC.format(5))
    first, second = objects(decode(log, "--imu")[1])
    assert (first["time"], first["raw"]) == ("2025-06-15T08:15:00.000Z", False)
    assert second["angular_velocity"] == pytest.approx([0, 0, math.pi / 2])
    assert second["linear_acceleration"] == pytest.approx([0, -4.903325, 9.80665])
    row, _ = csv.DictReader(io.StringIO(decode(log, "--imu", "--format", "csv")[1]))
    wanted = {"time_of_day": 29700, "linear_acceleration_y": -4.903325, "orientation_w": 1}
    assert {key: float(row[key]) for key in wanted} == pytest.approx(wanted)
    assert (row["raw"], len(row)) == ("false", 13)
    assert "not as gpx" in decode(log, "--imu", "--format", "gpx")[2]


def test_no_samples_and_an_unknown_scale_are_explained(decode):
    status, _, errors = decode(DRIVE, "--imu")
    assert (status, "no usable inertial sample. Turn on" in errors) == (1, True)
    counts = "RAWIMUSA,2371,29718.0{0};2371,29718.0{0},00000077,1000,0,0,50,0,0"
    log = b"".join(with_crc(counts.format(n), "%") for n in range(3))
    status, _, errors = decode(log, "--imu")
    assert (status, "--imu-gyro-scale" in errors) == (1, True)
    scales = "--imu-gyro-scale", "1e-5", "--imu-accelerometer-scale", "1e-4", "--imu-rate", "100"
    samples = objects(decode(log, "--imu", *scales)[1])
    assert [(x["raw"], x["angular_velocity"][2], x["linear_acceleration"][2]) for x in samples] == [
        (True, pytest.approx(0.05), pytest.approx(10))
    ] * 3


def test_an_old_date_is_moved_on_only_when_asked(decode):
    log = nmea(rmc(date="301005"))  # 1024 weeks before 2025-06-15
    assert objects(decode(log, "--solutions")[1])[0]["time"].startswith("2005-10-30")
    _, output, errors = decode(log, "--solutions", "--week-rollover")
    assert objects(output)[0]["time"].startswith("2025-06-15")
    assert errors == "The dates were moved on by 1024 weeks\n"


def test_sentences_that_come_too_late_are_counted(decode):
    log = nmea(*map(gga, range(20)), gst(15), *map(gga, range(20, 30)))
    _, output, errors = decode(log, "--solutions")
    assert (len(objects(output)), errors) == (30, "1 sentence dropped: too late for the epoch\n")


@pytest.mark.parametrize("save", [bytes, gzip.compress])
def test_the_end_of_a_long_log_shows_that_its_headings_lead(decode, save):
    log = b"".join(nmea(hdt(second % 360), gga(second)) for second in range(700))
    solutions = objects(decode(save(log), "--solutions")[1])
    assert [each["heading"] for each in solutions] == [second % 360 for second in range(700)]


def test_an_output_file_takes_its_format_from_its_name(decode, tmp_path):
    assert decode(DRIVE, "-o", str(tmp_path / "drive.GPX")) == (0, "", "")
    assert (tmp_path / "drive.GPX").read_text() == decode(DRIVE, "--format", "gpx")[1]
    decode(DRIVE, "-o", str(tmp_path / "all.txt"))
    assert (tmp_path / "all.txt").read_text() == decode(DRIVE)[1]


def test_only_force_replaces_a_file_and_never_the_log_or_with_nothing(decode, tmp_path):
    (out := tmp_path / "out.csv").write_text("mine")
    assert "add --force" in decode(DRIVE, "-o", str(out))[2]
    assert decode(b"no log", "-o", str(out), "--force")[0] == 1
    assert decode(b"no log", "-o", str(tmp_path / "new.csv"))[0] == 1
    assert "is the log itself" in decode(DRIVE, "-o", str(tmp_path / "log"), "--force")[2]
    assert (out.read_text(), (tmp_path / "log").read_bytes()) == ("mine", DRIVE)
    assert decode(DRIVE, "-o", str(out), "--force")[0] == 0
    assert len(out.read_text().splitlines()) == 5
    assert sorted(each.name for each in tmp_path.iterdir()) == ["log", "out.csv"]


def test_force_writes_into_a_pipe_and_leaves_it_there(decode, tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        assert decode(DRIVE, "-o", str(pipe), "--force")[0] == 0
        assert (len(reader.read().splitlines()), pipe.is_fifo()) == (16, True)


def test_message_text_saved_again_is_read_or_its_loss_is_named(decode):
    message = nmea("BDTXR,1,0654321,0,,北斗短报文")
    assert objects(decode(message.decode("gbk").encode())[1])[0]["text"] == "北斗短报文"
    assert "an editor saved GBK text" in decode(message.decode(errors="replace").encode())[2]


@pytest.mark.parametrize(
    ("log", "remark"),
    [
        (nmea(gga(0, separation=""), gga(1, separation="")), "2 heights above sea level"),
        (nmea("GNDTM,999,,0.1,N,0.1,E,0.0,W84", gga()), "1 position in the datum 999, moved"),
        (nmea("GNDTM,P90,,,,,,,W84", gga()), "1 position in the datum P90 left out"),
    ],
)
def test_what_is_odd_about_positions_is_said(decode, log, remark):
    assert remark in decode(log, "--solutions")[2]


def test_wgs84_needs_no_remark(decode):
    assert decode(nmea("GNDTM,W84,,0,N,0,E,0,W84", gga()), "--solutions")[2] == ""


@pytest.mark.parametrize(("log", "cause"), [(b"", "empty"), (b"Dear diary\n" * 9, "baud rate")])
def test_a_file_with_no_sentence(decode, log, cause):
    status, output, errors = decode(log, "--format", "gpx")
    assert (status, output) == (1, "")
    assert re.search(f"holds no sentence.*{cause}", errors)


@pytest.mark.parametrize(("name", "cause"), [("absent", "No such file"), ("", "Is a directory")])
def test_a_file_that_cannot_be_read(tmp_path, capsys, name, cause):
    assert main(["decode", str(tmp_path / name)]) == 1
    assert capsys.readouterr().err.startswith(f"bd-gnss: cannot read {tmp_path / name}: {cause}")


def test_a_truncated_gzip_gives_a_whole_document_of_what_it_has(decode):
    status, output, errors = decode(gzip.compress(DRIVE)[:-8], "--format", "geojson")
    assert (status, len(json.loads(output)["features"])) == (1, 4)
    assert "truncated gzip" in errors


def test_a_bag_gives_the_solutions_of_its_log(decode, tmp_path, capsys):
    pytest.importorskip("rosbags")
    from_log = decode(DRIVE, "--solutions")[1]
    assert bd_gnss("bag", tmp_path / "log", tmp_path / "bag").returncode == 0
    assert main(["decode", "--solutions", str(tmp_path / "bag")]) == 0
    assert capsys.readouterr().out == from_log


def test_the_options_become_settings(decode):
    parser = argparse.ArgumentParser()
    reading.add_reading_arguments(parser)
    assert reading.settings_from(parser.parse_args([])) == Settings()
    words = "--receiver bd21 --leap-seconds 0 --beidou-offset 160 --beidou-signals bd410004"
    assert reading.settings_from(parser.parse_args(words.split())) == Settings(
        receiver="bd21", leap_seconds=0, beidou_offset=160, beidou_signals="bd410004"
    )
    output = decode(nmea(gga(), gst(), hdt(30)), "--solutions", "--heading-offset", "-90")[1]
    assert objects(output)[0]["heading"] == 300
    with pytest.raises(SystemExit):
        parser.parse_args(["--heading-offset", "nan"])


def test_a_live_pipe_gives_output_as_it_comes_and_ctrl_c_closes_the_document():
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONUNBUFFERED"}
    with subprocess.Popen([*COMMAND, "decode", "--format", "gpx"], env=environment, **pipes) as run:
        run.stdin.write(b"$GNHDT,1,T*00\r\n" + nmea(*map(gga, range(10))))
        run.stdin.flush()
        output = b""
        while output.count(b"<trkpt") < 3:
            output += run.stdout.readline()
        run.send_signal(signal.SIGINT)
        assert len(ElementTree.fromstring(output + run.stdout.read()).findall(".//trkpt", GPX)) >= 3
        assert run.stderr.read() == b"1 sentence refused: wrong checksum (first: $GNHDT,1,T*00)\n"


def test_a_closed_pipe_gives_no_traceback(tmp_path):
    (tmp_path / "log").write_bytes(b"".join(nmea(gga(second)) for second in range(2000)))
    command = [*COMMAND, "decode", "--format", "geojson", tmp_path / "log"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        run.stdout.readline()
        run.stdout.close()
        assert (run.stderr.read(), run.wait(PATIENCE)) == (b"", 0)


def test_it_needs_neither_ros_nor_the_tools_libraries(tmp_path):
    (tmp_path / "log").write_bytes(DRIVE)
    absent = "rich matplotlib numpy rosbags rclpy rcl_interfaces"
    done = without_library(absent, "decode", "--solutions", tmp_path / "log")
    assert (len(objects(done.stdout)), done.stderr) == (4, "")


@pytest.mark.parametrize("has_rich", [True, False])
def test_the_progress_bar_on_a_terminal(tmp_path, monkeypatch, has_rich):
    class Screen(io.StringIO):
        def isatty(self):
            return True

    if not has_rich:
        monkeypatch.setitem(sys.modules, "rich.progress", None)
    (log := tmp_path / "[b]drive.gz").write_bytes(gzip.compress(DRIVE))
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(reading, "_BAR_DELAY", 0)
    monkeypatch.setattr(sys, "stderr", screen := Screen())
    assert b"".join(reading.read_with_progress(str(log))) == DRIVE
    assert bool(re.search(r"\[b\]drive.gz.*100%", screen.getvalue())) == has_rich

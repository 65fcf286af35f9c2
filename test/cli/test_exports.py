"""TUM, GCJ-02, and what `decode` says when a format does not fit."""

import json
import math

import pytest

from bd_gnss_driver.cli.main import main
from support.lines import gga, hdt, nmea, rmc


@pytest.fixture
def decode(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(log, *options):
        (tmp_path / "log").write_bytes(log)
        return main(["decode", "log", *options]), *capsys.readouterr()

    return run


def test_tum_has_unix_time_metres_and_the_yaw_from_east(decode):
    further = "3030.0010,N,11415.0000,E"
    log = nmea(gga(0), hdt(90), gga(1, place=further, altitude=52), rmc(1, place=further), hdt(0))
    _, out, _ = decode(log + nmea(gga(2, 0)), "--format", "tum")
    first, second = ([*map(float, x.split(" "))] for x in out.splitlines() if x[0] != "#")
    assert first == [1749975300, 0, 0, 0, 0, 0, 0, 1]
    half = math.sqrt(0.5)
    assert second == pytest.approx([1749975301, 0, 1.8477, 2, 0, 0, half, half], abs=1e-3)


def test_tum_takes_an_origin_and_says_what_it_made_up(decode):
    log = nmea(gga(0, place="3030.0000,S,11415.0000,E"))
    _, out, err = decode(log, "--format", "tum", "--local-origin", "-30.5,114.25,30")
    assert [*map(float, out.splitlines()[-1].split())] == [29700, 0, 0, 10, 0, 0, 0, 1]
    assert "no heading" in err and "no date" in err


@pytest.mark.parametrize(
    ("place", "expected", "datum"),
    [
        # These four are what the library coord-convert 0.2.1 gives.
        ("3115.0000,N,12130.0000,E", (121.50443290680764, 31.24799002374632), "GCJ-02"),
        ("3954.0000,N,11624.0000,E", (116.40624278491117, 39.901403529849404), "GCJ-02"),
        ("4348.0000,N,08736.0000,E", (87.60283897227161, 43.80121203029208), "GCJ-02"),
        ("1815.0000,N,10930.0000,E", (109.50411844404833, 18.248331520999667), "GCJ-02"),
        ("4800.0000,N,01130.0000,E", (11.5, 48), None),
    ],
)
def test_gcj02_agrees_with_another_library_and_is_marked(decode, place, expected, datum):
    _, out, _ = decode(nmea(gga(place=place)), "--format", "geojson", "--gcj02")
    (point,) = json.loads(out)["features"]
    assert point["geometry"]["coordinates"][:2] == pytest.approx(expected, abs=1e-9)
    assert point["properties"]["datum"] == datum


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["-o", "x.kml"], "no format has the suffix .kml"),
        (["-o", "x.gpx", "--gcj02"], "csv or geojson"),
        (["-o", "x.json", "--fault", "outage:1:1"], "--solutions"),
        (["-o", "x.csv", "--local-origin", "1,2,3"], "tum"),
    ],
)
def test_what_does_not_fit_is_refused_and_writes_nothing(decode, tmp_path, options, cause):
    code, _, err = decode(nmea(gga()), *options)
    assert code == 1 and cause in err
    assert not list(tmp_path.glob("x.*"))


def test_gpx_says_when_it_has_no_heights(decode):
    assert "no heights for 2 of 2 points" in decode(nmea(rmc(0), rmc(1)), "--format", "gpx")[2]
    assert not decode(nmea(gga(0), gga(1)), "--format", "gpx")[2]

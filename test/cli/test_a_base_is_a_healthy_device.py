"""`probe` and `monitor` describe a base station, also one that sends nothing but RTCM."""

import subprocess
import sys

import pytest
from pyproj import Transformer
from pyubx2 import UBXMessage

from bd_gnss_driver.terminal.rtcm import encode_base_position
from support.corrections import rtcm
from support.lines import gga, nmea

PLACE = Transformer.from_crs("EPSG:4979", "EPSG:4978").transform(30.5, 114.25, 40)
EPOCH = encode_base_position(PLACE) + rtcm((1124 << 4).to_bytes(2, "big") + bytes(20))
DESCRIPTION = "RTCM for beidou, at [30.500000000, 114.250000000, 40.0000]"


def output_of(command, log, data):
    log.write_bytes(data)
    words = [sys.executable, "-m", "bd_gnss_driver.cli", command, log]
    done = subprocess.run(words, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def test_probe_names_its_systems_and_its_position(tmp_path):
    assert f"# Base station: {DESCRIPTION}" in output_of("probe", tmp_path / "base.log", EPOCH * 3)


def test_monitor_shows_the_survey(tmp_path):
    pytest.importorskip("rich")
    survey = UBXMessage("NAV", "NAV-SVIN", 0, dur=42, meanAcc=31_000, active=1).serialize()
    shown = output_of("monitor", tmp_path / "base.log", survey + EPOCH + nmea(gga(10)))
    assert "Surveying, 42 s, accuracy 3.10 m" in shown
    assert DESCRIPTION in shown

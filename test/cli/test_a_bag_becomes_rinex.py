"""The manual's commands take real observations through a bag to RINEX, with RTKLIB."""

import shutil
import subprocess
import sys

import pytest

from support.manual import ROOT, blocks, commands


def observations(file):
    return file.read_text().partition("END OF HEADER")[2]


def test_the_bag_gives_the_observations_of_the_log_itself(captures, tmp_path):
    pytest.importorskip("rosbags")
    if not shutil.which("convbin"):
        pytest.skip("convbin is not installed; Debian's rtklib has it")
    log, direct = captures / "binary/raw-observations.ubx", tmp_path / "direct"
    page = blocks(ROOT / "docs/post-processing.md")
    extract, convert = commands(next(text for _, text in page if "convbin" in text))
    for words in (["bd-gnss", "bag", log, "survey_bag", "--topics", "raw"], extract, convert):
        program = (
            [sys.executable, "-m", "bd_gnss_driver.cli"] if words[0] == "bd-gnss" else words[:1]
        )
        subprocess.run([*program, *words[1:]], cwd=tmp_path, check=True, capture_output=True)
    direct.mkdir()
    shutil.copyfile(log, direct / convert[-1])
    subprocess.run(convert, cwd=direct, check=True, capture_output=True)

    assert observations(direct / "survey.obs").count("\n>") == 36  # the log's RXM-RAWX messages
    for name in ("survey.obs", "survey.nav"):
        assert observations(tmp_path / name) == observations(direct / name) != ""

"""The maker of docs/makers.md works once its files are put into a copy of the package."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import yaml

ROOT = Path(__file__).parents[2]
PROGRAM = """
import json, sys
from bd_gnss_driver.cli.main import main
from bd_gnss_driver.simulator.catalogue import create_device
from bd_gnss_driver.simulator.runner import SimulatedTransport
from support.rig import Rig
from support.waiting import wait_until

assert main(["simulate", "--profile", "acme", "--noise", "0", "--duration", "1", "-o", "log"]) == 0
assert main(["decode", "--solutions", "--receiver", "acme", "log"]) == 0
print("---")
assert main(["probe", "log"]) == 0
print("---")
device = create_device("acme", {}, 1.8e9)
with Rig(SimulatedTransport("sim", device), "acme") as rig:
    wait_until(lambda: rig.records)
    outcomes = [rig.configure(rate_hz=10), rig.send("$PACMR,3").result(30)]
print(json.dumps([device.rate, *(each.result.name for each in outcomes)]))
"""


def test_a_made_up_maker_is_simulated_decoded_probed_and_set_up(tmp_path):
    shutil.copytree(ROOT / "bd_gnss_driver", tmp_path / "bd_gnss_driver")
    manual = (ROOT / "docs/makers.md").read_text()
    files = re.findall(r"^```py\n# (\S+)\n(.*?)^```", manual, re.DOTALL | re.MULTILINE)
    assert [Path(name).name for name, _ in files] == ["acme.py"] * 4
    for name, text in files:
        with open(tmp_path / "bd_gnss_driver" / name, "x") as file:
            file.write(text)
    environment = os.environ | {"PYTHONPATH": f"{tmp_path}:{ROOT / 'test'}"}
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM],
        cwd=tmp_path,
        env=environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    decoded, probed, configured = done.stdout.split("---\n")
    fixes = [json.loads(line) for line in decoded.splitlines()]
    assert len(fixes) == 5
    assert [fixes[0][name] for name in ("latitude", "longitude", "height")] == [30.5, 114.25, 40]
    assert yaml.safe_load(probed)["/**"]["ros__parameters"]["receiver"] == "acme"
    assert json.loads(configured) == [10, "ACKNOWLEDGED", "REJECTED"]


def test_the_dialects_load_no_sentences_of_the_binary_protocols():
    program = """
import sys
from bd_gnss_driver.terminal.commands import frame_command
from bd_gnss_driver.terminal.replies import watch_for
from bd_gnss_driver.terminal.self_report import SelfReport
watch_for(frame_command("PMTK605"))
print(*sys.modules)
"""
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert "bd_gnss_driver.terminal.dialects.ublox" in loaded
    heavy = re.compile(r".*\.(sentences|observers)\.(ublox|ublox_commands|septentrio)").fullmatch
    assert not list(filter(heavy, loaded))

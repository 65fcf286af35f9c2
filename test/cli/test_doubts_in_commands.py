"""The commands show the same doubts, and the gate and the origin act on them."""

import json
from itertools import pairwise

import pytest

from bd_gnss_driver.cli.main import main
from support.bags import START_NS, contents
from support.drives import between, drive, turning_chc

JUMP = between(4, 5, add={"east": 2})


@pytest.fixture
def run(tmp_path):
    def command(log, name, *options):
        (tmp_path / "log").write_bytes(log)
        out = [str(tmp_path / "bag"), "--force"] if name == "bag" else []
        assert main([name, str(tmp_path / "log"), *out, *options]) == 0
        return out and {name[1:]: each for name, each in contents(tmp_path / "bag").items()}

    return command


def seconds(messages):
    stamps = (message.header.stamp for _, message in messages)
    return [round(each.sec - START_NS // 10**9 + each.nanosec / 1e9, 2) for each in stamps]


@pytest.mark.parametrize(
    ("change", "option"),
    [
        (JUMP, "--gate-refuse-doubts"),
        (between(4, 5, add={"heading": 180}), "--gate-refuse-doubts"),
        (between(4, 5, heading=None), "--gate-need-heading"),
    ],
)
def test_the_gate_shuts_for_the_very_epochs_only_when_asked(run, change, option):
    log = drive(change, seconds=8)
    everything = [n / 5 for n in range(40)]
    bag = run(log, "bag")
    assert seconds(bag["fix_gated"]) == seconds(bag["local/odom"]) == everything
    bag = run(log, "bag", option)
    assert seconds(bag["fix"]) == everything
    passed = [each for each in everything if not 4 <= each < 5]
    assert seconds(bag["fix_gated"]) == seconds(bag["local/odom"]) == passed
    said = [message.data for _, message in bag["trusted"]]
    changes = [now for before, now in zip([False, *said], said, strict=False) if now != before]
    assert changes == [True, False, True]


def test_a_bag_has_the_doubts_and_is_not_trusted_through_a_silence(run):
    bag = run(drive(lambda now: (JUMP(now), between(6, 9, is_sent=False)(now)), seconds=10), "bag")
    assert seconds(bag["doubts"]) == [4, 5]
    assert [(each.name, each.active) for _, each in bag["doubts"]] == [
        ("position_jump", True),
        ("position_jump", False),
    ]
    times = [(time - START_NS) / 1e9 for time, _ in bag["trusted"]]
    assert max(b - a for a, b in pairwise(times)) <= 0.5
    untrusted = [t for t, (_, each) in zip(times, bag["trusted"], strict=True) if not each.data]
    assert 6.2 < min(each for each in untrusted if each > 1) < 6.5


def test_a_doubted_fix_does_not_become_the_origin(run):
    def change(now):
        between(0, 4, quality=5, sigma=0.02)(now)
        between(3, 6, add={"north": 500})(now)

    bag = run(drive(change, seconds=8), "bag", "--gate-min-quality=rtk_fixed")
    assert seconds(bag["fix_gated"])[0] == 4
    assert seconds(bag["local/origin"]) == [6] == seconds(bag["local/odom"])[:1]


@pytest.mark.parametrize("projection", ["utm", "enu"])
def test_a_wild_first_fix_does_not_stay_the_origin(run, projection):
    log = drive(between(0, 0.1, add={"east": -4_500_000}), seconds=10)
    bag = run(log, "bag", f"--local-projection={projection}")
    last = bag["local/odom"][-1][1].pose.pose.position
    assert len(bag["local/odom"]) >= 49
    assert abs(complex(last.x, last.y)) < 40


def test_poses_that_the_projection_cannot_place_are_explained(run, capsys):
    run(drive(seconds=2), "bag", "--local-projection=utm", "--local-origin=0,40,0")
    assert "too far from the origin at 0.00000, 40.00000" in capsys.readouterr().err


def test_decode_report_and_monitor_show_a_jump(run, capsys):
    log = drive(between(4, add={"north": 46_000}), seconds=8)
    run(log, "decode", "--solutions", "--doubt-hold=2")
    rows = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert [row["doubts"] for row in rows] == [[]] * 20 + [["position_jump"]] * 10 + [[]] * 10
    run(log, "report", "--text")
    text = capsys.readouterr().out
    assert "08:15:04 position_jump for 4" in text and "jumped by 46.0 km" in text
    # It drove for 7.8 s at 3 m/s.
    assert float(text.split(" m travelled")[0].split()[-1]) == pytest.approx(23.4, abs=0.1)
    run(log, "monitor", "--speed=1000")
    assert "position jump" in capsys.readouterr().out


def test_decode_names_a_gyroscope_that_reads_a_fifth_of_the_turns(run, capsys):
    run(turning_chc(gain=0.2), "decode", "--imu")
    assert "reads 0.2 times the unit's own turns" in capsys.readouterr().err
    run(turning_chc(), "decode", "--imu")
    assert "gyroscope" not in capsys.readouterr().err

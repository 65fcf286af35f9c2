"""A base behind a stalled radio, and a count of wheel ticks. Both take a while to show."""

import re

from geometry_msgs.msg import TwistWithCovarianceStamped
from sensor_msgs.msg import NavSatFix

from bd_gnss_driver.simulator.catalogue import create_device
from support.corrections import rtcm, whole_frames
from support.node_control import Diagnostics
from support.terminal import played
from support.waiting import wait_until

OK, WARN = 0, 1


def test_a_stalled_radio_drops_whole_frames_and_holds_no_fix_back(bench):
    radio, terminal = bench.terminal("radio").plug(), bench.terminal().plug()
    play = played(
        terminal, create_device("unicore", {"speed": "0", "sentences": "GGA"}, 1767225600)
    )
    ports = {"port": str(terminal.path), "corrections.port": str(radio.path)}
    place = {"base.mode": "fixed", "base.position": [30.5, 114.25, 40.0]}
    bench.start({**ports, "receiver": "unicore", **place})
    diagnostics, fixes = Diagnostics(bench), bench.subscribe("fix", NavSatFix)
    diagnostics.row("base", OK, "[30.500000000, 114.250000000, 40.0000]", meanwhile=play)

    def flood():
        terminal.write(rtcm((1077 << 4).to_bytes(2, "big") + bytes(900)))
        play()

    assert int(diagnostics.row("radio", WARN, "too slow", meanwhile=flood)["frames dropped"])
    before = len(fixes)
    wait_until(lambda: play() or len(fixes) > before + 1)
    last = rtcm((1127 << 4).to_bytes(2, "big"))
    terminal.write(last)
    wait_until(lambda: radio.heard().endswith(last))
    assert whole_frames(radio.heard())


def test_a_novatels_count_rises_ahead_and_falls_in_reverse(bench):
    terminal = bench.terminal().plug()
    play = played(terminal, create_device("novatel", {}, 1767225600))
    bench.start({"port": str(terminal.path), "receiver": "novatel", "wheel.enabled": True})
    wheel = bench.node.create_publisher(TwistWithCovarianceStamped, "wheel/twist", 1)

    def count_at(speed):
        message = TwistWithCovarianceStamped()
        message.twist.twist.linear.x = speed
        wheel.publish(message)
        play()
        return int([0, *re.findall(rb"RAWDMI (-?\d+) ", terminal.heard())][-1])

    wait_until(lambda: count_at(2.0) > 2000)
    wait_until(lambda: count_at(-20.0) < -2000)

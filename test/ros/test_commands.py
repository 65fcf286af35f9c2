"""The command services and the inputs, through DDS and a pseudo-terminal that the test made."""

import itertools
import math
import random
import termios
import time

import pytest

pytest.importorskip("rclpy")
from builtin_interfaces.msg import Time
from geometry_msgs.msg import Vector3
from pyubx2 import GET, UBXMessage
from rtcm_msgs.msg import Message
from sensor_msgs.msg import NavSatFix
from std_msgs.msg import Header

from bd_gnss_driver.msg import InsAiding, InsObservation
from bd_gnss_driver.simulator.catalogue import create_device
from bd_gnss_driver.simulator.runner import Runner
from bd_gnss_driver.srv import Configure, Restart, SendCommand, SendShortMessage
from bd_gnss_driver.terminal.outcome import Result
from bd_gnss_driver.transport.pseudo_terminal import PseudoTerminal
from support.corrections import rtcm, whole_frames
from support.lines import gga, nmea
from support.node_control import Diagnostics, publisher, set_parameter
from support.waiting import wait_until

R = SendCommand.Response
CARD = nmea("BDICI,0123456,00000001,0000011,6,60,3,N,0", "BDBSI,03,05,4,4,4,0,4,2,0,0,0,0")


def answered(bench, terminal, wire, answer, service="send_command", cls=SendCommand, **fields):
    before = len(terminal.heard())
    call = bench.call_async(service, cls, **fields)
    wait_until(lambda: wire in terminal.heard()[before:], lambda: f"{wire} in {terminal.heard()}")
    terminal.write(answer)
    wait_until(call.done)
    return call.result()


def test_the_results_have_the_numbers_of_the_services():
    for service in (SendCommand, Configure, Restart):
        assert all(getattr(service.Response, each.name) == each for each in Result)


def test_each_kind_of_result(bench):
    terminal, _ = bench.connect({"receiver": "casic"})
    fixes = bench.listen(fix=NavSatFix)
    wire, request = nmea("PMTK220,100"), {"command": "$PMTK220,100", "timeout": 20.0}

    done = answered(bench, terminal, wire, nmea("PMTK001,220,3"), **request)
    assert (done.success, done.result, done.replies) == (
        True,
        R.ACKNOWLEDGED,
        ["$PMTK001,220,3*30"],
    )
    failed = answered(bench, terminal, wire, nmea("PMTK001,220,2"), **request)
    assert (failed.success, failed.result) == (False, R.REJECTED)
    late = answered(bench, terminal, wire, b"", command="$PMTK220,100", timeout=0.1)
    assert (late.success, late.result) == (False, R.TIMED_OUT)
    sent = answered(
        bench, terminal, b"$PCAS02,500*1A\r\n", b"", "configure", Configure, rate_hz=2.0
    )
    assert (sent.success, sent.result) == (True, R.SENT)

    before = terminal.heard()
    for refused, words in (
        (bench.call("configure", Configure, rate_hz=2.0, constellations=["galileo"]), "galileo"),
        (bench.call("configure", Configure), "no setting"),
        (bench.call("restart", Restart, mode=3), "mode"),
        (bench.call("send_command", SendCommand, command="$PCAS00", timeout=math.nan), "timeout"),
    ):
        assert (refused.success, refused.result) == (False, R.REFUSED)
        assert words in refused.detail
    assert terminal.heard() == before

    notice = nmea("GPTXT,01,01,02,MA=CASIC")
    seen = answered(bench, terminal, nmea("PCAS10,2"), notice, "restart", Restart, mode=2)
    assert (seen.success, seen.result) == (True, R.OBSERVED)

    waiting = bench.call_async("send_command", SendCommand, command="$PMTK605", timeout=25.0)
    turns = itertools.count()

    def speak_at_2_hz():
        count = len(fixes)
        terminal.write(nmea(gga(next(turns) / 2)))
        return wait_until(lambda: len(fixes) > count)

    wait_until(lambda: speak_at_2_hz() and nmea("PMTK605") in terminal.heard())
    speak_at_2_hz()
    assert not waiting.done()
    assert terminal.heard().count(b"$PCAS02,500*1A") == 2, "the rate is set again after a restart"
    assert b"PCAS00" not in terminal.heard()


def test_unplugged_in_a_command_and_set_up_again_after_the_replug(bench):
    parameters = {"receiver": "casic", "rate_hz": 2, "save_settings": True}
    terminal, driver = bench.connect({**parameters, "startup_commands": ["$PCAS05,2"]})
    first = b"$PCAS02,500*1A\r\n" + nmea("PCAS05,2") + b"$PCAS00*01\r\n"
    wait_until(lambda: terminal.heard() == first, terminal.heard)
    assert bench.call("configure", Configure, constellations=["gps"]).success

    refusal = set_parameter(bench, "rate_hz", 3)
    assert not refusal.successful
    assert "rate_hz" in refusal.reason and "1, 2, 4, 5, 10" in refusal.reason
    assert set_parameter(bench, "rate_hz", 1).successful
    wait_until(lambda: terminal.heard().endswith(b"$PCAS02,1000*2E\r\n"))

    call = bench.call_async("send_command", SendCommand, command="$PCAS06,0", timeout=600.0)
    wait_until(lambda: b"PCAS06" in terminal.heard())
    before = terminal.heard()
    terminal.unplug()
    wait_until(call.done)
    assert (call.result().success, call.result().result) == (False, R.TIMED_OUT)
    assert "disconnected" in call.result().detail
    assert bench.call("send_command", SendCommand, command="$PCAS06,0").result == R.REFUSED

    terminal.plug()
    again = b"$PCAS04,1*18\r\n$PCAS02,1000*2E\r\n" + nmea("PCAS05,2")
    wait_until(lambda: terminal.heard() == before + again, terminal.heard)
    bench.call("send_command", SendCommand, command="$PCAS05,5")
    assert terminal.heard() == before + again + nmea("PCAS05,5")
    assert driver.stop() == 0


def test_settings_are_sent_again_to_a_receiver_that_was_still_booting(bench):
    parameters = {"receiver": "casic", "rate_hz": 2, "startup_commands": ["$PCAS05,2"]}
    terminal, driver = bench.connect(parameters)
    rate, startup, turns = b"$PCAS02,500*1A\r\n", nmea("PCAS05,2"), itertools.count()
    wait_until(lambda: terminal.heard() == rate + startup, terminal.heard)
    assert bench.call("restart", Restart, mode=0).success
    so_far = rate + startup + nmea("PCAS10,0") + rate + startup
    # With no queries between: nobody waits for the boot of a receiver that never spoke.
    wait_until(lambda: terminal.heard() == so_far, terminal.heard)

    def speak():
        step = 0.5 if terminal.heard().count(rate) == 3 else 1
        terminal.write(nmea(gga(next(turns) * step + 10_000 * (step < 1))))
        return "Receiver settings: observed" in driver.log

    wait_until(speak, terminal.heard)
    assert terminal.heard() == so_far + rate


def test_the_baud_rate_is_set_again_after_a_loss_of_power(bench):
    line = PseudoTerminal(bench.folder / "port")
    bench.callback(line.close)
    parameters = {"receiver": "mtk", "baud": 9600, "receiver_baud": 57600}
    driver = bench.start({"port": str(bench.folder / "port"), **parameters})
    for power_cycle in (1, 2):
        device = create_device("mtk", {"rate": "10"}, time.time() // 1)
        device.baud = 9600
        line.open()
        with Runner(device, line):
            driver.wait_for_log("Receiver settings: observed", count=power_cycle)
            assert device.baud == 57600
            assert termios.tcgetattr(line.descriptor)[5] == termios.B57600
        line.close()


def test_baud_0_finds_the_rate_and_finds_it_again(bench):
    line = PseudoTerminal(bench.folder / "port")
    line.open()
    bench.callback(line.close)
    device = create_device("generic", {"rate": "10"}, time.time() // 1)
    device.baud = 38400
    with Runner(device, line):
        driver = bench.start({"port": line.name, "baud": 0, "diagnostics.timeout": 1})
        driver.wait_for_log("at 38400 baud")
        device.baud = 9600
        driver.wait_for_log("at 9600 baud")
        fixes = bench.listen(fix=NavSatFix)
        wait_until(lambda: fixes)


def test_no_route_through_the_node_writes_a_destructive_command(bench):
    startup = ["$cczhs,AA5555AA", "$CCJMS,N"]
    terminal, driver = bench.connect({"receiver": "bd21", "startup_commands": startup})
    corrections = publisher(bench, Message, "rtcm")
    terminal.write(CARD)
    driver.wait_for_log("allow_destructive_commands")
    assert not set_parameter(bench, "allow_destructive_commands", True).successful

    command = nmea("CCZHS,AA5555AA")
    for text in ("$CCZHS,AA5555AA", "bd Z h S,aa5555aa", "$CCJMS,N\r\n$CCZHS,AA5555AA", "FRESET"):
        assert bench.call("send_command", SendCommand, command=text).result == R.REFUSED
    assert bench.call("configure", Configure, sentences=["ZHS"]).result == R.REFUSED
    text = "\r\n" + command.decode()
    assert bench.call("rdss/send", SendShortMessage, recipient=123456, text=text).accepted
    for data in (command, rtcm(command), rtcm(b"last")):
        corrections.publish(Message(message=data))
    wait_until(lambda: rtcm(b"last") in terminal.heard() and b"TXA" in terminal.heard())
    assert b"ZHS" not in terminal.heard().upper()
    assert nmea("CCJMS,N") in terminal.heard()


def test_with_the_parameter_set_the_plain_one_goes_out(bench):
    terminal, _ = bench.connect({"allow_destructive_commands": True})
    wire, answer = nmea("CCZHS,AA5555AA"), nmea("BDFKI,ZHS,Y,Y,0,0000")
    done = answered(bench, terminal, wire, answer, command="$CCZHS,AA5555AA", timeout=20.0)
    assert done.success, done
    assert terminal.heard() == wire


def test_a_raw_message_keeps_to_the_cards_interval(bench):
    terminal, _ = bench.connect({"receiver": "bd21"})
    wait_until(lambda: b"ICA" in terminal.heard())
    terminal.write(CARD)
    text, answer = "$CCTXA,0123456,1,1,00", nmea("BDFKI,TXA,Y,Y,0,0000")
    assert answered(bench, terminal, nmea(text[1:]), answer, command=text).result == R.ACKNOWLEDGED
    assert bench.call("send_command", SendCommand, command=text, timeout=0.2).result == R.REFUSED
    assert terminal.heard().count(b"TXA") == 1


def test_corrections_commands_and_messages_at_once(bench):
    terminal, _ = bench.connect({"receiver": "bd21", "rdss.interval": 0.1})
    fixes, corrections = bench.listen(fix=NavSatFix), publisher(bench, Message, "rtcm")
    terminal.write(CARD)
    rng = random.Random(2)
    frames = [rtcm(rng.randbytes(rng.randrange(1024))) for _ in range(60)]
    damaged = frames[0][:-1] + bytes([frames[0][-1] ^ 1])
    stream = b"".join(frame + rng.choice([b"", b"noise", damaged]) for frame in frames)
    size, calls, answers = len(stream) // 40 + 1, [], {b"TXA": 0, b"JMS": 0}

    def answer():
        for name, count in answers.items():
            if terminal.heard().count(b"$CC" + name) > count:
                answers[name] += 1
                terminal.write(nmea(b"BDFKI,%s,Y,Y,0,0000" % name))
        return answers == {b"TXA": 2, b"JMS": 10}

    for turn in range(40):
        corrections.publish(Message(message=stream[turn * size : (turn + 1) * size]))
        if turn % 4 == 0:
            calls.append(bench.call_async("send_command", SendCommand, command="$CCJMS,N"))
        if turn % 20 == 0:
            bench.call_async("rdss/send", SendShortMessage, recipient=123456, text=f"m{turn}")
        terminal.write(nmea(gga(turn, altitude=turn + 10)))
        wait_until(lambda turn=turn: (answer() or True) and len(fixes) > turn)
    wait_until(lambda: answer() and frames[-1] in terminal.heard(), answers.copy)
    wait_until(lambda: all(call.done() for call in calls))
    assert [each for each in whole_frames(terminal.heard()) if each[0] == 0xD3] == frames
    assert [fix.altitude for fix in fixes] == list(range(40))


def test_ins_aiding_and_observations(bench):
    terminal, _ = bench.connect()
    observations, diagnostics = bench.listen(ins_observation=InsObservation), Diagnostics(bench)
    aiding = publisher(bench, InsAiding, "ins_aiding")
    state = {
        "header": Header(stamp=Time(sec=20_000 * 86400 + 3723, nanosec=500_000_000)),
        "velocity": Vector3(x=1.0, y=2.0, z=3.0),
    }
    aiding.publish(InsAiding(**state, acceleration=Vector3(x=math.nan)))
    aiding.publish(InsAiding(**state, acceleration=Vector3(x=0.5)))
    sentence = nmea("CCIHI,010203.50,2.0,1.0,3.0,0.0,0.5,0.0")
    wait_until(lambda: terminal.heard() == sentence)

    assert set_parameter(bench, "ins.format", "binary").successful
    assert set_parameter(bench, "ins.checksum", "sum").successful
    aiding.publish(InsAiding(**state))
    frame = wait_until(lambda: terminal.heard()[len(sentence) :])
    # At 0 N, 0 E, X is the equatorial radius.
    assert frame[:8] == b"\x55\xaa\x01\x29" + (637_813_700).to_bytes(4, "big")
    assert (len(frame), frame[-1]) == (46, sum(frame[:-1]) % 256)

    terminal.write(nmea("BDIHO,9,2,000001.00,7,1,2,3,4,5,6,7.5,8,9,"))
    [seen] = wait_until(lambda: observations)
    assert (seen.prn, seen.position.z, seen.velocity.x, seen.pseudorange) == (7, 3, 4, 7.5)
    assert math.isnan(seen.pseudorange_rate_bias)
    assert diagnostics.row("ins", 1, "acceleration_east")["refused"] == "1"


def test_diagnostics_show_whether_the_receiver_used_the_corrections(bench):
    terminal, _ = bench.connect({"receiver": "ublox"})
    diagnostics = Diagnostics(bench)
    ignored = UBXMessage("RXM", "RXM-RTCM", GET, msgUsed=1, msgType=1074).serialize()
    damaged = UBXMessage("RXM", "RXM-RTCM", GET, crcFailed=1).serialize()
    used = UBXMessage("RXM", "RXM-COR", GET, errStatus=1, msgUsed=2, msgType=1074).serialize()
    row = diagnostics.row("corrections", 1, "uses none", lambda: terminal.write(ignored + damaged))
    assert (row["used by the receiver"], row["frames written"]) == ("0", "0")
    terminal.write(used + ignored)
    assert diagnostics.row("corrections", 0)["used by the receiver"] == "1"

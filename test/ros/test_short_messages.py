"""Short messages through DDS, the real node and a pseudo-terminal."""

import os
import re
import signal
import subprocess
import sys
from functools import reduce
from operator import xor

import pytest

pytest.importorskip("rclpy")
from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState
from rclpy.qos import QoSProfile
from sensor_msgs.msg import NavSatFix

from bd_gnss_driver.msg import OutboxUpdate, RdssPosition, RdssStatus, ShortMessage
from bd_gnss_driver.srv import (
    CancelShortMessage,
    RdssQuery,
    ReportPosition,
    RequestPosition,
    ResendShortMessage,
    SendCommand,
    SendShortMessage,
    ShortMessageHistory,
)
from support.lines import gga, nmea
from support.rdss import YES, agree, card, start, txa
from support.waiting import PATIENCE, wait_until

BD21 = {"receiver": "bd21", "rdss.margin": 0}
QUICK = {**BD21, "rdss.interval": 0.02}
HELLO = "BDTXR,1,0188737,2,,A468656C6C6F"
OWN = "BDDWR,1,0243285,021549.65,2230.0000,N,11415.0000,E,47,M,-3,M,1,V,V,L"


def send(bench, text="", recipient=654321, service="rdss/send", **fields):
    return bench.call(service, SendShortMessage, recipient=recipient, text=text, **fields)


def history(bench, **fields):
    return bench.call("rdss/history", ShortMessageHistory, **fields)


def test_the_exact_bytes_of_protocol_21(bench):
    terminal, script, _, status = start(bench, {**QUICK, "rdss.max_fix_age": 60}, card())
    fixes, positions, rdss_fixes = bench.listen(
        fix=NavSatFix, rdss__position=RdssPosition, rdss__fix=NavSatFix
    )
    assert script.questions[0] == b"$CCICA,0,00*7B\r\n"
    assert (status[-1].address, status[-1].level, status[-1].payload_limit) == (243285, 3, 77)
    refused = send(bench, "x" * 78)
    assert (refused.accepted, refused.state, list(refused.ids)) == (False, OutboxUpdate.FAILED, [])
    assert "77 bytes" in refused.detail
    assert "wait" in send(bench, "x", wait=-1.0).detail

    wait = {"wait": PATIENCE}
    assert send(bench, "123_ABC汉字", 949620, **wait).state == OutboxUpdate.SENT
    send(bench, "", 255362, data=b"12345", encoding=2, **wait)
    send(bench, "你好", encoding=1, express=True, **wait)

    script.answer = lambda line: f"{agree(line)} {OWN.replace('1,0243285', '3,0000007')} {OWN}"
    located = bench.call("rdss/request_position", RequestPosition, **wait)
    assert (located.answered, located.position.latitude) == (True, 22.5)
    wait_until(lambda: len(positions) == 2 and rdss_fixes)
    assert [(p.address, p.header.frame_id) for p in positions] == [(7, ""), (243285, "gps")]
    assert [(f.longitude, f.altitude, f.position_covariance[0]) for f in rdss_fixes] == [
        (114.25, 47, 100**2)
    ]
    assert fixes == []

    script.answer = agree
    report = {"recipient": 348340, **wait}
    assert "no fresh" in bench.call("rdss/report_position", ReportPosition, **report).detail
    terminal.write(nmea(gga(altitude=40.0, separation=0.0), gga(1, altitude=40.0, separation=0.0)))
    wait_until(lambda: len(fixes) == 2)
    for source in (0, 1):
        reported = bench.call("rdss/report_position", ReportPosition, source=source, **report)
        assert reported.state == OutboxUpdate.SENT

    def query(kind, reply):
        script.answer = lambda line: f"{agree(line)} {reply}"
        return bench.call("rdss/query", RdssQuery, kind=kind, address=7, **wait)

    kinds = RdssQuery.Request
    assert query(kinds.MESSAGE_FROM, "BDTXR,5,0000007,2,0815,A46869").messages[0].text == "hi"
    assert query(kinds.RECEIPTS, "BDHZR,0000007,1,0815,0816").receipts.received == ["0816"]
    assert query(kinds.POSITIONS, OWN.replace("1,0243285", "2,0000007")).positions[0].address == 7
    assert query(kinds.TIME, "BDZDA,1,000001.00,01,01,2026,-08,00,,,1,Y").utc.sec == 1767225601
    assert list(query(kinds.SUBORDINATES, "BDICZ,02,0000007,0000008").subordinates) == [7, 8]
    assert script.requests == [
        b"$CCTXA,0949620,1,2,A43132335F414243BABAD7D6*7E\r\n",
        b"$CCTXA,0255362,1,1,3132333435*7A\r\n",
        nmea(b"CCTXA,0654321,0,0,\xc4\xe3\xba\xc3"),
        b"$CCDWA,0000000,V,1,L,,0,,,0*65\r\n",
        nmea("CCWAA,1,0,0348340,081501.00,3030.0000,N,11415.0000,E,40.0,M"),
        nmea("CCWBA,0348340,L,0,0"),
        nmea("CCCXA,1,2,0000007"),
        nmea("CCCXA,1,3,0000007"),
        nmea("CCCXA,0,1,0000007"),
        nmea("CCDSA,0243285,2,V,,,0,0,0"),
        nmea("CCICA,1,00"),
    ]


def test_bds3_and_a_raw_command_share_one_clock(bench):
    icp = "BDICP,4476847,0,0,3,0,N,2,N,1,0,0,3,1,1,2,0,0,0,0,21,0,0,0"
    _, script, _, status = start(
        bench, {"receiver": "bd3"}, icp, lambda _: "BDFKI,085051,TCQ,Y,0,0"
    )
    assert script.questions[0] == b"$CCICR,0,00*68\r\n"
    assert (status[-1].interval, status[-1].payload_limit) == (1, 228)
    sent = send(bench, "0123456789ABCDEF", 1054395, encoding=2, wait=PATIENCE)
    assert sent.state == OutboxUpdate.SENT
    raw = "CCTCQ,0000007,2,1,2,01,0"
    hurried = bench.call("send_command", SendCommand, command=f"${raw}", timeout=0.01)
    assert not hurried.success
    assert "slot" in hurried.detail
    assert bench.call("send_command", SendCommand, command=f"${raw}").success
    assert script.requests == [b"$CCTCQ,1054395,2,1,2,0123456789ABCDEF,0*7E\r\n", nmea(raw)]
    assert script.shortest_gap >= 1
    assert any(0 < each.next_slot <= 1.5 for each in status)


def test_after_a_kill_each_message_goes_out_once_in_order_and_paced(bench):
    parameters = {**BD21, "rdss.answer_timeout": 1}
    terminal, script, driver, status = start(
        bench, parameters, card(interval=1), lambda line: None if b"A461" in line else YES
    )
    terminal.write(nmea(HELLO, "BDBSI,00,00,0,0,0,0,0,0,0,0,0,0"))
    wait_until(lambda: status[-1].inhibit == RdssStatus.INHIBIT_NO_BEAM)
    ids = [send(bench, text).ids[0] for text in "abcd"]
    assert bench.call("rdss/cancel", CancelShortMessage, ids=[ids[2]]).success
    terminal.write(nmea("BDBSI,01,03,3,2,2,0,3,0,0,3,0,0"))
    script.wait_for(1)
    driver.stop(signal.SIGKILL)

    store = (
        bench.folder / "ros_home/bd_gnss_driver" / f"{bench.namespace[1:]}.bd_gnss_driver.sqlite3"
    )
    # Under another name, so that no call goes to the dead node's services.
    again = f"{bench.namespace}/again"
    bench.start(
        {"port": str(terminal.path), "rdss.store": str(store), **parameters}, namespace=again
    )
    updates = bench.subscribe("again/rdss/outbox", OutboxUpdate, latched=True)
    wait_until(lambda: len(updates) == 3, lambda: updates)
    assert [(each.id, each.state) for each in updates] == [
        (ids[0], OutboxUpdate.UNCONFIRMED),
        (ids[1], OutboxUpdate.SENT),
        (ids[3], OutboxUpdate.SENT),
    ]
    assert script.requests == [txa("a"), txa("b"), txa("d")]
    assert script.shortest_gap >= 1

    def page(**fields):
        response = bench.call("again/rdss/history", ShortMessageHistory, **fields)
        return [each.text for each in response.messages], response.more

    assert page() == (["hello"], False)
    assert page(box=1, limit=3) == (["a", "b", "c"], True)
    assert page(box=1, after_id=ids[2]) == (["d"], False)
    assert page(box=1, after_id=ids[2], newest_first=True) == (["b", "a"], False)
    assert bench.call("again/rdss/resend", ResendShortMessage, ids=[ids[0]]).accepted
    assert script.wait_for(4)[-1] == txa("a")


def test_two_simulated_terminals_exchange_text_bytes_and_a_long_message(bench):
    inboxes, drivers = {}, []
    for name, profile, number in (("a", "bd21", 11), ("b", "bd3", 22)):
        port = f"sim://{profile}?card={number}&interval=0.02&air={bench.folder}/air"
        parameters = {"port": port, "receiver": profile, "rdss.margin": 0.01}
        drivers.append(bench.start(parameters, namespace=f"{bench.namespace}/{name}"))
        inboxes[number] = bench.subscribe(f"{name}/rdss/message", ShortMessage, latched=True)
    for driver in drivers:
        driver.wait_for_log("Connected to")
    long = "北斗 short messages，" * 47 + "x" * 13
    payloads = ["你好，北斗".encode("gbk"), bytes(range(256)), long.encode("gbk")]
    assert len(payloads[2]) == 1000
    for name, recipient in (("a", 22), ("b", 11)):
        route = {"service": f"{name}/rdss/send", "recipient": recipient, "split": True}
        for fields in ({"text": "你好，北斗"}, {"data": bytes(range(256))}, {"text": long}):
            assert send(bench, **route, **fields, wait=PATIENCE).state == OutboxUpdate.SENT
    for number, inbox in inboxes.items():
        wait_until(lambda inbox=inbox: len(inbox) >= 3)
        assert [bytes(each.data) for each in inbox] == payloads
        assert [each.text for each in inbox] == ["你好，北斗", "", long]
        assert {each.sender for each in inbox} == {33 - number}
    assert not (bench.folder / "ros_home/bd_gnss_driver").exists()


def test_fixes_flow_while_calls_wait_and_the_store_writes(bench):
    terminal, script, _, _ = start(
        bench, {**QUICK, "rdss.answer_timeout": 100}, card(), lambda _: None
    )
    fixes, messages = bench.listen(fix=NavSatFix, rdss__message=ShortMessage)
    request = {"recipient": 654321, "text": "a", "wait": 100.0}
    calls = []
    for count in range(1, 61):
        if count % 6 == 0:
            calls.append(bench.call_async("rdss/send", SendShortMessage, **request))
        terminal.write(nmea(HELLO, gga(count)))
        wait_until(lambda count=count: len(fixes) == count)
    wait_until(lambda: len(history(bench, box=1).messages) == 10 and len(messages) == 60)
    assert not any(call.done() for call in calls)
    script.wait_for(1)
    script.answer = agree
    terminal.write(nmea(YES))
    wait_until(lambda: all(call.done() for call in calls))
    assert {call.result().state for call in calls} == {OutboxUpdate.SENT}


def test_a_generic_receiver_only_receives_and_stores_while_inactive(bench):
    terminal, _ = bench.connect()
    assert "bd21 or bd3" in send(bench, "a").detail

    def change(transition):
        request = {"transition": Transition(id=transition)}
        assert bench.call("bd_gnss_driver/change_state", ChangeState, **request).success

    messages = bench.listen(rdss__message=ShortMessage)
    change(Transition.TRANSITION_DEACTIVATE)
    terminal.write(nmea(HELLO))
    wait_until(lambda: history(bench).messages)
    assert messages == []
    change(Transition.TRANSITION_ACTIVATE)
    late = bench.subscribe("rdss/message", ShortMessage, latched=True)
    wait_until(lambda: messages and late)
    assert [(m.id, m.sender, m.kind, m.text) for m in messages] == [(1, 188737, 1, "hello")]
    assert terminal.heard() == b""


def test_with_a_damaged_store_fixes_and_incoming_messages_go_on(bench):
    store = bench.folder / "store"
    store.write_text("damaged " * 100)
    terminal, script, driver, status = start(bench, {**BD21, "rdss.store": str(store)}, card())
    fixes, messages = bench.listen(fix=NavSatFix, rdss__message=ShortMessage)
    terminal.write(nmea(HELLO, gga()))
    wait_until(lambda: fixes and messages)
    assert "is damaged" in send(bench, "a").detail
    assert (status[-1].inhibit, driver.log.count("is damaged")) == (RdssStatus.INHIBIT_STORE, 1)
    assert (store.read_text(), script.requests) == ("damaged " * 100, [])


def test_subordinates_traffic_and_the_limit_on_waiting_calls(bench):
    terminal, _, _, _ = start(bench, BD21, card(), lambda _: None)
    messages, positions, own, updates = bench.listen(
        rdss__message=ShortMessage,
        rdss__position=RdssPosition,
        rdss__fix=NavSatFix,
        rdss__outbox=OutboxUpdate,
    )
    for name, digits in (
        # Card 7 at 114 deg 15' E, 30 deg 30' 36" N, -20 m. Then from 7 to 11: A4, "$", CR, LF, "A".
        (b"$BDXSD", "001D 000007 C0 080F1E19 720F0000 1E1E2400 4014 0106"),
        (b"$BDXST", "001A 00000B 60 000007 080F 0028 A4240D0A41 00"),
        (b"$BDXST", "001A 00000B 60 000007 080F 0028 A4240D0A42 01"),
    ):
        frame = name + bytes.fromhex(digits)
        terminal.write(frame + bytes([reduce(xor, frame)]))
    wait_until(lambda: positions and len(messages) == 2)
    assert [(p.source, p.address, p.latitude, p.longitude, p.height) for p in positions] == [
        (4, 7, 30.51, 114.25, -20)
    ]
    assert [(m.kind, m.sender, bytes(m.data)) for m in messages] == [
        (6, 7, b"$\r\nA"),
        (7, 7, b"$\r\nB"),
    ]
    assert (history(bench).messages[0].recipient, own) == (11, [])

    terminal.write(nmea("BDBSI,00,00,0,0,0,0,0,0,0,0,0,0"))
    request, calls = {"recipient": 7, "text": "a", "wait": 600.0}, []
    for count in range(8, 265, 8):
        calls += [bench.call_async("rdss/send", SendShortMessage, **request) for _ in range(8)]
        wait_until(lambda count=count: updates and updates[-1].id == count)
    wait_until(lambda: all(call.done() for call in calls[256:]))
    assert {(call.result().accepted, call.result().state) for call in calls[256:]} == {(True, 0)}
    assert sum(call.done() for call in calls) == 8


def test_nothing_is_sent_through_a_replay(bench):
    log = bench.folder / "log"
    log.write_bytes(nmea(card(), *map(gga, range(100))))
    bench.start({"port": f"file://{log}", "receiver": "bd21"})
    wait_until(lambda: "replay" in send(bench, "a").detail)
    located = bench.call("rdss/request_position", RequestPosition)
    assert (send(bench, "a").accepted, located.accepted) == (False, False)
    for command in ("$CCTXA,0000007,1,1,00", "$CCICA,0,00"):
        raw = wait_until(
            lambda command=command: (
                "replay" in (r := bench.call("send_command", SendCommand, command=command)).detail
                and r
            )
        )
        assert raw.result == raw.REFUSED
    assert not list(bench.folder.rglob("*.sqlite3"))


def bd_gnss(*words, **environment):
    command = [sys.executable, "-m", "bd_gnss_driver.cli", *words]
    options = {"capture_output": True, "encoding": "utf-8", "env": {**os.environ, **environment}}
    return subprocess.run(command, timeout=2 * PATIENCE, check=False, **options)


def test_the_send_command_shows_each_state(bench):
    answers = iter(["BDFKI,TXA,N,Y,3,0000", YES, "BDFKI,TXA,N,Y,0,0000"])
    _, script, _, _ = start(bench, {**QUICK, "rdss.max_tries": 1}, card(), lambda _: next(answers))
    there = ("--namespace", bench.namespace)
    sent = bd_gnss("send", "0654321", "你好", *there)
    assert re.findall(r"message 1 (\w+)", sent.stdout) == ["QUEUED", "QUEUED", "SENT"], sent
    assert (sent.returncode, "radio silence" in sent.stdout) == (0, True)
    failed = bd_gnss("send", "654321", "--hex", "61", *there)
    assert (failed.returncode, "FAILED" in failed.stdout) == (1, True)
    assert script.requests == [txa("你好"), txa("你好"), txa("a")]
    lost = bd_gnss("send", "654321", "a", "--timeout", "0.1", "--namespace", "/nowhere")
    assert (lost.returncode, "no driver offers /nowhere/rdss/send" in lost.stderr) == (1, True)


def test_the_demo_shows_its_message_come_back_and_leaves_no_store(tmp_path):
    done = bd_gnss("demo", "--duration", "4", ROS_HOME=str(tmp_path), PYTHONIOENCODING="utf-8")
    assert done.returncode == 0, done.stderr
    assert re.search(r"lat 30\.\d{5}", done.stdout)
    assert re.search(r"rdss/message  from 0654321: 你好", done.stdout)
    assert not list(tmp_path.rglob("*.sqlite3"))


def test_a_burst_of_calls_loses_no_message(bench):
    _, driver = bench.connect(BD21)
    client = bench.node.create_client(
        SendShortMessage, "rdss/send", qos_profile=QoSProfile(depth=100)
    )
    assert client.wait_for_service(PATIENCE)

    def call(number):
        return client.call_async(SendShortMessage.Request(recipient=1, text=str(number)))

    wait_until(call(0).done, "the first answer")
    driver.process.send_signal(signal.SIGSTOP)
    calls = [call(number) for number in range(1, 100)]
    driver.process.send_signal(signal.SIGCONT)
    wait_until(lambda: all(each.done() for each in calls), "every answer")
    assert [list(each.result().ids) for each in calls] == [[number] for number in range(2, 101)]

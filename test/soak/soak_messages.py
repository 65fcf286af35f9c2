"""No accepted message is lost or sent twice, whatever happens to the node or its disk."""

import random
import resource
import signal
import time

from sensor_msgs.msg import NavSatFix

from bd_gnss_driver.msg import OutboxUpdate
from bd_gnss_driver.srv import SendShortMessage, ShortMessageHistory
from support.lines import gga, nmea
from support.rdss import YES, ScriptedTerminal, card, txa
from support.waiting import wait_until

INTERVAL = 0.2


def parameters(bench, terminal):
    return {
        "port": str(terminal.path),
        "receiver": "bd21",
        "rdss.store": str(bench.folder / "store"),
        "rdss.interval": INTERVAL,
        "rdss.margin": 0.02,
        "rdss.answer_timeout": 0.5,
    }


def send(bench, text, node="."):
    service = f"{node}/rdss/send".removeprefix("./")
    return bench.call(service, SendShortMessage, recipient=654321, text=text)


def final_states(bench, node="."):
    def settled():
        service = f"{node}/rdss/history".removeprefix("./")
        page = bench.call(service, ShortMessageHistory, box=1, limit=500)
        states = {each.text: each.state for each in page.messages}
        return page.success and OutboxUpdate.QUEUED not in states.values() and states

    return wait_until(settled, "an empty outbox", timeout=300)


def test_50_kills_with_messages_queued(bench):
    chance, terminal, accepted = random.Random(0), bench.terminal().plug(), []

    def answer_after_a_while(_line):
        time.sleep(chance.uniform(0, 0.1))
        return YES

    with ScriptedTerminal(terminal, card(), answer_after_a_while) as script:
        for life in range(51):
            # Each life has its own name, so that no call goes to a dead node's service.
            node = f"life{life}"
            driver = bench.start(parameters(bench, terminal), namespace=f"{bench.namespace}/{node}")
            for number in range(5):
                accepted.append(f"{life}.{number}")
                assert send(bench, accepted[-1], node).accepted
            if life < 50:
                # Not a wait for anything: it picks the moment of the kill.
                time.sleep(chance.uniform(0, 3 * INTERVAL))
                driver.stop(signal.SIGKILL)
        states = final_states(bench, node)

    assert list(states) == accepted
    on_the_air = [text for text in accepted if txa(text) in script.requests]
    assert script.requests == [txa(text) for text in on_the_air]
    assert script.shortest_gap >= INTERVAL
    assert set(states.values()) <= {OutboxUpdate.SENT, OutboxUpdate.UNCONFIRMED}
    sent = {text for text, state in states.items() if state == OutboxUpdate.SENT}
    assert sent <= set(on_the_air)
    print(f"\n{len(accepted)} accepted, {len(on_the_air)} on the air, {len(sent)} known as SENT")
    assert len(accepted) - len(sent) <= 50


def test_a_full_disk(bench):
    terminal = bench.terminal().plug()
    with ScriptedTerminal(terminal, card(), lambda _line: YES) as script:
        driver = bench.start(parameters(bench, terminal))
        fixes = bench.listen(fix=NavSatFix)
        accepted = [text for text in map(str, range(10)) if send(bench, text).accepted]
        # To the node, a limit on the size of its files is a disk that takes no more.
        _, unlimited = resource.prlimit(driver.process.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(driver.process.pid, resource.RLIMIT_FSIZE, (4096, unlimited))
        for second in range(20):
            refusal = send(bench, f"refused {second}")
            assert (refusal.accepted, "disk space" in refusal.detail) == (False, True)
            terminal.write(nmea(gga(second)))
            wait_until(lambda second=second: len(fixes) == second + 1)

        resource.prlimit(driver.process.pid, resource.RLIMIT_FSIZE, (unlimited, unlimited))
        assert send(bench, "after").accepted
        states = final_states(bench)
    assert len(accepted) == 10
    assert states == dict.fromkeys([*accepted, "after"], OutboxUpdate.SENT)
    assert script.requests == [txa(text) for text in states]

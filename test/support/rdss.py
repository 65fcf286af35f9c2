"""The RDSS logic on a made-up clock, and a terminal played by hand on a pseudo-terminal."""

import math
import threading
import time

from bd_gnss_driver.protocol import Parser
from bd_gnss_driver.terminal.rdss.composing import Confirmation, Draft
from bd_gnss_driver.terminal.rdss.model import Settings
from bd_gnss_driver.terminal.rdss.slot import Moment
from bd_gnss_driver.terminal.rdss.station import Station
from bd_gnss_driver.terminal.rdss.store import Store

from .lines import nmea
from .waiting import wait_until

YES = "BDFKI,TXA,Y,Y,0,0000"
NO = "BDFKI,TXA,N,Y,0,0000"


def card(interval=60, level=3, address=243285):
    return f"BDICI,{address:07d},00243285,0000011,6,{interval},{level},N,0"


_A_CARD = (card(),)


def txa(text, recipient=654321):
    return nmea(f"CCTXA,{recipient:07d},1,2,A4{text.encode('gbk').hex().upper()}")


class Rig:
    """A station that is connected and active. Each write succeeds."""

    def __init__(self, path=None, *, says=_A_CARD, **settings):
        self.path, self.settings = path, Settings(**settings)
        self.steady, self.wall_offset, self.boot = 1000.0, 1.7e9, "first"
        self.requests, self.questions, self.times = [], [], []
        self.active = True
        self.station = None
        self.restart(says)

    @property
    def now(self):
        return Moment(self.steady, self.steady + self.wall_offset, self.boot)

    def restart(self, says=_A_CARD):
        """As after kill -9: nothing is saved on the way out."""
        if self.station is not None:
            self.station.store.close()
        self.station = Station(Store(self.path), self.settings)
        self.station.radio.on_connect(self.steady)
        self.hear(*says)

    def hear(self, *bodies):
        self.hear_bytes(nmea(*bodies))

    def hear_bytes(self, data):
        parser = Parser()
        for record in parser.feed(data):
            self.station.on_record(record, 7, self.steady)
        assert not parser.skipped_bytes
        self.step()

    def step(self):
        for frame, job in self.station.step(self.now, active=self.active):
            if job is None:
                self.questions.append(frame)
            else:
                self.requests.append(frame)
                self.times.append(self.steady - 1000)
                self.station.transmitter.written(job, self.steady)

    def wait(self, seconds):
        """Wakes only when the station asks to, as its thread does."""
        end = self.steady + seconds
        while (due := self.station.next_event(self.steady, active=self.active)) <= end:
            assert due > self.steady, "it would spin"
            self.steady = due
            self.step()
        self.steady = end

    def send(self, text="", recipient=654321, **fields):
        messages = self.station.send(Draft(recipient, text, **fields), 7, self.now)
        self.step()
        return messages if fields.get("split") else messages[0]

    def deliver(self, text="", recipient=654321, tries=3, patience=100, **fields):
        draft, confirmation = Draft(recipient, text, **fields), Confirmation(tries, patience)
        messages = self.station.send(draft, 7, self.now, confirmation)
        self.step()
        return messages if fields.get("split") else messages[0]

    def run(self, errand):
        self.station.run_errand(errand, self.now)
        self.step()
        return errand

    def states(self):
        """As the store has them."""
        page = self.station.store.outbox_page(0, 10_000, False, self.now)
        return [message.state.name for message in page]

    def published(self):
        messages = list(self.station.inbox.unpublished)
        self.station.inbox.mark_published()
        return messages


def agree(line):
    return f"BDFKI,{line[3:6].decode()},Y,Y,0,0000"


def start(bench, parameters, card_line, answer=agree):
    """A driver on a scripted terminal, once it knows the card."""
    from bd_gnss_driver.msg import RdssStatus

    terminal = bench.terminal().plug()
    script = bench.enter_context(ScriptedTerminal(terminal, card_line, answer))
    driver = bench.start({"port": str(terminal.path), **parameters})
    status = bench.subscribe("rdss/status", RdssStatus, latched=True)
    wait_until(lambda: status and status[-1].address, lambda: driver.log)
    return terminal, script, driver, status


class ScriptedTerminal:
    """Answers the card question, and each other line with `answer(line)` if that gives one."""

    def __init__(self, terminal, card_line, answer=lambda line: None):
        self.requests, self.times, self.questions = [], [], []
        self.answer = answer
        self._terminal, self._card = terminal, card_line
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_exception):
        self._stopping.set()
        self._thread.join()

    def wait_for(self, count):
        wait_until(lambda: len(self.requests) >= count, lambda: f"{count} of {self.requests}")
        return self.requests

    @property
    def shortest_gap(self):
        return min(
            (b - a for a, b in zip(self.times, self.times[1:], strict=False)), default=math.inf
        )

    def _run(self):
        done = 0
        while not self._stopping.wait(0.002):
            *lines, _ = self._terminal.heard().split(b"\r\n")
            for line in lines[done:]:
                if line.startswith((b"$CCICA,0", b"$CCICR", b"$CCRMO")):
                    self.questions.append(line + b"\r\n")
                    reply = None if b"RMO" in line else self._card
                else:
                    self.times.append(time.monotonic())
                    self.requests.append(line + b"\r\n")
                    reply = self.answer(line)
                if reply:
                    self._terminal.write(nmea(*reply.split(" ")))
            done = len(lines)

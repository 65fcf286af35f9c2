import threading
import time

from bd_gnss_driver.transport.link import RETRY_INTERVAL, Link
from bd_gnss_driver.transport.serial_port import SerialTransport
from support.terminal import Terminal
from support.waiting import wait_until


class Listener:
    deadline = None

    def __init__(self):
        self.problems, self.data = [], b""
        self.on_problem = self.problems.append
        self.connected = threading.Semaphore(0)

    def on_connect(self, now_ns):
        self.connected.release()

    def on_data(self, data, now_ns):
        if data == b"poison":
            raise RuntimeError("a bug")
        self.data += data

    def on_disconnect(self, now_ns):
        pass


def test_an_absent_port_is_told_once_and_retried_at_intervals(tmp_path):
    attempts = []

    class Counted(SerialTransport):
        def open(self):
            attempts.append(time.monotonic())
            super().open()

    listener = Listener()
    link = Link(Counted(str(tmp_path / "absent"), 9600), listener, time.time_ns)
    link.start()
    wait_until(lambda: len(attempts) >= 4)
    link.stop()
    assert len(listener.problems) == 1
    assert attempts[3] - attempts[0] >= 2 * RETRY_INTERVAL


def test_a_bug_in_the_listener_is_told_and_reading_goes_on(tmp_path):
    terminal, listener = Terminal(tmp_path / "port").plug(), Listener()
    link = Link(SerialTransport(str(terminal.path), 9600), listener, time.time_ns)
    link.start()
    for data in (b"poison", b"more"):
        listener.connected.acquire()
        terminal.write(data)
    wait_until(lambda: listener.data == b"more")
    link.stop()
    terminal.unplug()
    assert link.faults == 1
    assert "RuntimeError: a bug" in listener.problems[0]

"""One suite for every live port. The far ends are on loopback or are pseudo-terminals."""

import socket

import pytest

pytest.importorskip("rclpy")
from nmea_msgs.msg import Sentence
from sensor_msgs.msg import NavSatFix

from bd_gnss_driver.msg import RawData
from bd_gnss_driver.srv import SendCommand
from support.lines import gga, nmea
from support.waiting import PATIENCE, wait_until


class Serial:
    writable = True

    def __init__(self, bench):
        self._terminal = bench.terminal()
        self.port = str(self._terminal.path)
        self.say, self.heard, self.leave = self._terminal.write, self._terminal.heard, self._leave
        self._visits = 0

    def arrive(self, driver):
        self._terminal.plug()
        self._visits += 1
        driver.wait_for_log("Connected to", count=self._visits)

    def _leave(self):
        self._terminal.unplug()


class Tcp:
    writable = True

    def __init__(self, bench):
        self._bench = bench
        self._server = bench.enter_context(socket.socket())
        self._server.bind(("127.0.0.1", 0))
        self._server.settimeout(PATIENCE)
        self.port = f"tcp://127.0.0.1:{self._server.getsockname()[1]}"

    def arrive(self, driver):
        driver.wait_for_log("Connection refused")
        self._server.listen()
        self._socket = self._bench.enter_context(self._server.accept()[0])
        self._socket.settimeout(PATIENCE)

    def say(self, data):
        self._socket.sendall(data)

    def heard(self):
        return self._socket.recv(4096)

    def leave(self):
        self._socket.close()


class Udp(Tcp):
    def __init__(self, bench):
        self._bench = bench
        self._holder = bench.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        self._holder.bind(("127.0.0.1", 0))
        self._address = self._holder.getsockname()
        self.port = f"udp://127.0.0.1:{self._address[1]}"

    def arrive(self, driver):
        driver.wait_for_log("already in use")
        self._holder.close()
        driver.wait_for_log("Connected to")
        self._socket = self._bench.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        self._socket.connect(self._address)
        self._socket.settimeout(PATIENCE)

    def say(self, data):
        """As some senders do, without the last line end."""
        self._socket.send(data.removesuffix(b"\r\n"))


class RawTopic:
    writable = False
    port, kind = "topic://other/raw", RawData

    def __init__(self, bench):
        self._bench = bench

    def arrive(self, driver):
        self._publisher = self._bench.node.create_publisher(self.kind, self.port[8:], 100)
        wait_until(self._publisher.get_subscription_count)
        self._bench.wait_for_discovery("fix")

    def say(self, data):
        self._publisher.publish(RawData(data=data))

    def leave(self):
        self._bench.node.destroy_publisher(self._publisher)


class SentenceTopic(RawTopic):
    port, kind = "topic://nmea_sentence", Sentence
    _unsaid = b""

    def say(self, data):
        *lines, self._unsaid = (self._unsaid + data).split(b"\r\n")
        for line in lines:
            self._publisher.publish(Sentence(sentence=line.decode()))


@pytest.mark.parametrize("kind", [Serial, Tcp, Udp, RawTopic, SentenceTopic])
def test_it_reads_writes_and_outlives_the_far_end(bench, kind):
    far_end = kind(bench)
    driver = bench.start({"port": far_end.port})
    fixes = bench.listen(fix=NavSatFix)
    for visit in (0, 10):
        far_end.arrive(driver)
        lines = [nmea(gga(visit + turn, altitude=10 + visit + turn)) for turn in range(3)]
        far_end.say(lines[0][:20])
        far_end.say(lines[0][20:] + b"noise\r\n" + lines[1])
        far_end.say(lines[2])
        wait_until(lambda visit=visit: fixes and fixes[-1].altitude == visit + 2)

        call = bench.call_async("send_command", SendCommand, command="$PMTK220,100", timeout=20.0)
        if far_end.writable:
            wait_until(lambda: far_end.heard().endswith(nmea("PMTK220,100")))
            wait_until(lambda call=call: far_end.say(nmea("PMTK001,220,3")) or call.done())
        wait_until(call.done)
        results = SendCommand.Response
        assert call.result().result == (
            results.ACKNOWLEDGED if far_end.writable else results.REFUSED
        )
        far_end.leave()
    assert [fix.altitude for fix in fixes] == [0, 1, 2, 10, 11, 12]
    assert driver.stop() == 0

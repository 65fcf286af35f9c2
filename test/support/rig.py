"""The driver's reader, writer and command worker on a transport, without ROS."""

import time

from bd_gnss_driver.control.configurator import Configurator
from bd_gnss_driver.control.switchboard import Switchboard
from bd_gnss_driver.protocol import Parser
from bd_gnss_driver.terminal.commands import frame_command
from bd_gnss_driver.terminal.configuration import Configuration
from bd_gnss_driver.terminal.dialects import DIALECTS
from bd_gnss_driver.transport.link import Link
from bd_gnss_driver.transport.writer import Writer

from .waiting import PATIENCE, wait_until


class Rig:
    deadline = None

    def __init__(self, transport, dialect="generic", **writer_options):
        self.parser, self.records, self.problems = Parser(), [], []
        self.on_problem = self.problems.append
        self.link = Link(transport, self, time.time_ns)
        self.writer = Writer(self.link, **writer_options)
        self.writer.enabled = True
        self.switchboard = Switchboard(self.writer, lambda _wanted: None)
        port = "COM1" if "COM1" in DIALECTS[dialect].ports else ""
        self.configurator = Configurator(
            transport, DIALECTS[dialect](port), lambda: bool(self.records)
        )

    def __enter__(self):
        self.link.start()
        wait_until(lambda: self.link.connected, self.problems)
        return self

    def __exit__(self, *_exception):
        self.link.stop()
        self.writer.close()
        self.switchboard.close()
        assert not self.link.faults

    def run(self, method, *arguments):
        return self.switchboard.start(lambda talk: method(talk, *arguments))

    def configure(self, **settings):
        wanted = Configuration.parse(**settings)
        return self.run(self.configurator.configure, wanted).result(PATIENCE)

    def restart(self, mode):
        return self.run(self.configurator.restart, mode, True).result(PATIENCE)

    def send(self, text, timeout=0.0):
        """Returns at once, with a future."""
        return self.run(self.configurator.send, frame_command(text), timeout)

    def on_connect(self, now_ns):
        pass

    def on_data(self, data, now_ns):
        for record in self.parser.feed(data):
            self.records.append(record)
            self.switchboard.on_record(record)

    def on_disconnect(self, now_ns):
        self.switchboard.abort("unplugged")

"""Plays bytes into a Navigator on a made-up clock."""

from bd_gnss_driver.navigation import Navigator, Part, Settings

START_NS = 1749975300 * 10**9  # 2025-06-15 08:15:00 UTC


class Stream:
    def __init__(self, **settings):
        self.now = 0.0
        self.announced = []
        """(part, epoch, when)"""
        self.navigator = Navigator(self._listen, Settings(**settings))
        self.navigator.feed(b"", START_NS - 10**9)

    def send(self, at, data):
        self.wait(at)
        self.navigator.feed(data, self._ns(at))

    def pace(self, at, data, baud):
        """A few bytes at a time, as a serial line brings them."""
        for first in range(0, len(data), 8):
            self.send(at + first * 10 / baud, data[first : first + 8])

    def wait(self, until):
        while (deadline := self.navigator.deadline) is not None and deadline <= self._ns(until):
            self.now = (deadline - START_NS) / 1e9
            self.navigator.advance(deadline)
        self.now = until

    def epochs(self, part=Part.FIX):
        return [epoch for each, epoch, _ in self.announced if each == part]

    def times(self, part=Part.FIX):
        return [when for each, _, when in self.announced if each == part]

    def stamps(self, part=Part.FIX):
        return [(epoch.stamp_ns - START_NS) / 1e9 for epoch in self.epochs(part)]

    @property
    def fixes(self):
        return [epoch.fix for epoch in self.epochs()]

    def _listen(self, part, epoch):
        self.announced.append((part, epoch, self.now))

    @staticmethod
    def _ns(seconds):
        return START_NS + round(seconds * 1e9)

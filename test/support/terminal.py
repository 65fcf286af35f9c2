"""A receiver's end of a serial line, played by the test."""

import os
import select
import time
import tty


class Terminal:
    def __init__(self, link):
        self.path = link
        self.descriptor = None
        self._heard = b""

    def plug(self):
        self.descriptor, self.far_end = os.openpty()
        tty.setraw(self.far_end)
        self.path.symlink_to(os.ttyname(self.far_end))
        return self

    def unplug(self):
        if self.descriptor is not None:
            self.path.unlink()
            os.close(self.descriptor)
            os.close(self.far_end)
            self.descriptor = None

    def write(self, data):
        while data:
            data = data[os.write(self.descriptor, data) :]

    def heard(self):
        """All that the host has written so far."""
        while self.descriptor is not None and select.select([self.descriptor], [], [], 0)[0]:
            self._heard += os.read(self.descriptor, 1 << 16)
        return self._heard


def played(terminal, device):
    """A function that moves the device on by one step, and passes its bytes both ways."""
    start, taken = time.monotonic(), 0

    def step():
        nonlocal taken
        heard, now = terminal.heard(), time.monotonic() - start
        terminal.write(device.receive(heard[taken:], now) + device.poll(now))
        taken = len(heard)

    return step

"""The topic `rtcm_out`: each RTCM frame that the receiver sends."""

import time
from array import array
from collections.abc import Callable

from ...terminal.rtcm import is_from_base
from ..feature import Feature
from ..host import Host


class RtcmOut(Feature):
    """Its name makes it a later feature than `Roles`, whose features find it in `activate`."""

    def __init__(self, driver: Host) -> None:
        super().__init__(driver)
        self.admits: Callable[[bytes], bool] = lambda _frame: True
        """It sees each frame first. Both of these run in the reader's thread."""
        self.on_frame: Callable[[bytes], None] = lambda _frame: None
        self._outlet = driver.create_outlet("rtcm_out", "rtcm_msgs/msg/Message", depth=1000)
        driver.parser.on_foreign = self._on_frame

    def _on_frame(self, frame: bytes) -> None:
        driver, outlet = self.driver, self._outlet
        if is_from_base(frame):
            driver.base_heard = time.monotonic()
        if not (self.admits(frame) and driver.active):
            return
        self.on_frame(frame)
        if outlet.wanted():
            driver.converter.header(outlet.message, driver.now_ns())
            outlet.message.message = array("B", frame)
            outlet.publish()


FEATURE = RtcmOut

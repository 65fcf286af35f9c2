"""What the RDSS thread shares with the rest of the node."""

import queue
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

from ...terminal.rdss.model import Settings
from ..feature import Feature, Health
from ..host import Host
from .parameters import update_settings

# The type, and how many messages are kept for late subscribers.
_TOPICS = {
    "message": ("bd_gnss_driver/msg/ShortMessage", 100),
    "outbox": ("bd_gnss_driver/msg/OutboxUpdate", 1000),
    "status": ("bd_gnss_driver/msg/RdssStatus", 1),
    "fleet": ("bd_gnss_driver/msg/RdssFleet", 1),
    "position": ("bd_gnss_driver/msg/RdssPosition", 0),
    "receipts": ("bd_gnss_driver/msg/RdssReceipts", 0),
    "fix": ("sensor_msgs/msg/NavSatFix", 0),
}

SessionTask = Callable[[Any], None]
"""It is called in the RDSS thread, with the session."""


class Desk(Feature, ABC):
    def __init__(self, driver: Host) -> None:
        super().__init__(driver)
        port = driver.parameters["port"]
        self.is_replay = not (driver.link.transport.reaches_device or port.startswith("sim://"))
        self.settings = Settings("generic" if self.is_replay else driver.parameters["receiver"])
        update_settings(self.settings, driver.parameters)
        self.outlets = {
            name: driver.create_outlet(f"rdss/{name}", kind, depth=kept or 100, latched=kept > 0)
            for name, (kind, kept) in _TOPICS.items()
        }
        self.publishing = threading.Lock()
        """Held from looking at `driver.active` until the publishing is over."""
        self.tasks: queue.SimpleQueue[SessionTask | None] = queue.SimpleQueue()
        self.report: list[Health] = []
        self.losses: dict[str, int] = {}
        """How many, by what befell them. The session replaces it whole."""

    @abstractmethod
    def post(self, task: SessionTask) -> bool:
        """From any thread. False once the node has been cleaned up."""

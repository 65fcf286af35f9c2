"""The released `recordings.mcap_storage`, on top of the MCAP writer of `rosbags`."""

from pathlib import Path
from typing import Any

from rosbags.rosbag2 import CompressionMode
from rosbags.rosbag2.storage_mcap import McapWriter


class McapStorage(McapWriter):
    """It keeps the released names of the parameters, and never compresses."""

    def __init__(self, folder: Path, _compression: object) -> None:
        super().__init__(folder, CompressionMode.NONE)

    def write(self, connection: Any, time_ns: int, data: bytes | memoryview) -> None:
        super().write(connection, time_ns, data)

"""The released MCAP storage still writes a file that can be read."""

import pytest
from rosbags.rosbag2 import CompressionMode, Writer
from rosbags.rosbag2.storage_mcap import McapReader

from bd_gnss_driver._released.mcap_storage import McapStorage
from bd_gnss_driver.recordings.definitions import typestore
from bd_gnss_driver.recordings.mcap_records import mcap_messages

HEADER = "std_msgs/msg/Header"


@pytest.fixture
def storage(tmp_path):
    """It has been given one message, by the released names of the parameters."""
    with Writer(tmp_path / "other", version=8) as other:
        connection = other.add_connection("/a", HEADER, typestore=typestore())
    (tmp_path / "bag").mkdir()
    storage = McapStorage(folder=tmp_path / "bag", _compression=CompressionMode.STORAGE)
    storage.add_msgtype(connection=connection)
    storage.add_connection(connection=connection, offered_qos_profiles="")
    storage.write(connection=connection, time_ns=7, data=b"plain to see" * 9)
    return storage


def test_a_closed_file_is_indexed_and_not_compressed(storage, tmp_path):
    storage.close(8, metadata="")
    assert storage.path == tmp_path / "bag/bag.mcap"
    assert b"plain to see" * 9 in storage.path.read_bytes()
    reader = McapReader(storage.path)
    reader.open()
    found = [(each.topic, time, data) for each, time, data in reader.messages(reader.connections)]
    reader.close()
    assert found == [("/a", 7, b"plain to see" * 9)]


def test_an_aborted_file_is_left_unfinished(storage):
    storage.abort()
    with pytest.raises(ValueError, match="never closed"):
        list(mcap_messages(storage.path))

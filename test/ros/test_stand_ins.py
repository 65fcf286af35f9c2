"""Real or stand-in, these types are the same on the wire as those of a ROS installation."""

import pytest

pytest.importorskip("rclpy")
from bd_gnss_driver.ros.outlets import message_class
from support.waiting import wait_until

HASHES = """
geographic_msgs/GeoPoint 602c647cf87bbe95a0231b459b5ac30051875d07c0c740b31ad7a8c4662b971e
geographic_msgs/GeoPointStamped ebe562b30db6fadf7b136d11c0c5bcccf393d24fa48874346bed64e58b6dedcf
geographic_msgs/GeoPose 8052786d7663e225e38926f7d05716046c931572c25e557d4f70dca55b972626
geographic_msgs/GeoPoseStamped a8e603c050fa992a74283bb462a96fe9d2b151b7a67b14d77250ed7cb4ed96b7
nmea_msgs/Sentence 67d3d300e23d1d018584731cd9642ffb4c78d12da1f483d3f2be3a9396c40984
rtcm_msgs/Message c1e82657cce63216d19cded7dd0e626afdb80815829bf97b59ff1b08550d21d5
"""


@pytest.mark.parametrize(("name", "expected"), [row.split() for row in HASHES.split("\n") if row])
def test_the_hash_that_dds_announces(bench, name, expected):
    pytest.importorskip("rclpy.type_hash", reason="Humble has no type hashes")
    publisher = bench.node.create_publisher(message_class(name.replace("/", "/msg/")), "probe", 1)
    (info,) = wait_until(lambda: bench.node.get_publishers_info_by_topic(publisher.topic_name))
    assert bytes(info.topic_type_hash.value).hex() == expected

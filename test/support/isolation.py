"""Keeps DDS on this machine, and away from other users of it."""

import os


def isolate_ros():
    os.environ.pop("ROS_STATIC_PEERS", None)
    if os.environ.get("ROS_DISTRO") == "humble":
        os.environ["ROS_LOCALHOST_ONLY"] = "1"
    else:
        os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    # Above 101 a domain's ports are among those that Linux hands out at random.
    os.environ["ROS_DOMAIN_ID"] = str(20 + os.getpid() % 80)

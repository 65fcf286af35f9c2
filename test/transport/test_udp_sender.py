"""A base's datagrams reach a rover's listening port."""

import socket

import pytest

from bd_gnss_driver.transport._udp_sender import UdpSender


def test_each_frame_is_one_datagram():
    with socket.socket(type=socket.SOCK_DGRAM) as rover:
        rover.bind(("127.0.0.1", 0))
        rover.settimeout(30)
        sender = UdpSender(f"127.0.0.1:{rover.getsockname()[1]}")
        sender.open()
        sender.write(b"one")
        sender.write(b"two")
        sender.close()
        assert [rover.recv(99), rover.recv(99)] == [b"one", b"two"]


def test_it_needs_a_host():
    with pytest.raises(ValueError, match="host to send to"):
        UdpSender(":2101")

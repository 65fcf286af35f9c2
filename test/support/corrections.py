"""RTCM 3 frames, with the CRC worked out bit by bit."""

import re


def rtcm(payload):
    data = b"\xd3" + len(payload).to_bytes(2, "big") + payload
    crc = 0
    for byte in data:
        crc ^= byte << 16
        for _ in range(8):
            crc = crc << 1 ^ (0x1864CFB if crc & 0x800000 else 0)
    return data + crc.to_bytes(3, "big")


def whole_frames(wire):
    """Splits what a receiver got into RTCM frames and lines, and fails on anything else."""
    frames, position = [], 0
    while position < len(wire):
        if wire[position] == 0xD3:
            end = position + 6 + int.from_bytes(wire[position + 1 : position + 3], "big")
            assert wire[position:end] == rtcm(wire[position + 3 : end - 3])
        else:
            line = re.compile(rb"\$[ -#%-~]+\*[0-9A-F]{2}\r\n").match(wire, position)
            assert line, wire[position : position + 80]
            end = line.end()
        frames.append(wire[position:end])
        position = end
    return frames

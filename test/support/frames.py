"""Binary frames laid out by hand after the makers' tables, with checks worked out the slow way."""

import struct

from .corrections import rtcm

WEEK, MILLISECONDS = 2371, 29_718_250


def sealed(data):
    crc = 0
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0xEDB88320 if crc & 1 else 0)
    return data + struct.pack("<I", crc)


def novatel(message_id, body, *, kind=0, more_header=b"", milliseconds=MILLISECONDS):
    head = struct.pack("<BHBBHH", 28 + len(more_header), message_id, kind, 32, len(body), 0)
    rest = struct.pack("<BBHiIHH", 125, 180, WEEK, milliseconds, 0x02000020, 0xB1F6, 113)
    return sealed(b"\xaa\x44\x12" + head + rest + more_header + body)


def short(message_id, body):
    head = struct.pack("<BHHi", len(body), message_id, WEEK, MILLISECONDS)
    return sealed(b"\xaa\x44\x13" + head + body)


def unicore(message_id, body):
    head = struct.pack("<BHHBBHI", 92, message_id, len(body), 0, 160, WEEK, MILLISECONDS)
    return sealed(b"\xaa\x44\xb5" + head + struct.pack("<IBBH", 0, 0, 18, 11) + body)


def casic(group, number, body):
    words = (int.from_bytes(body[at : at + 4], "little") for at in range(0, len(body), 4))
    total = (number << 24) + (group << 16) + len(body) + sum(words)
    return struct.pack("<2sHBB", b"\xba\xce", len(body), group, number) + body + _u32(total)


def _u32(value):
    return struct.pack("<I", value % 2**32)


def ubx(body, message_id=0x0107):
    data = struct.pack("<BBH", *divmod(message_id, 256), len(body)) + body
    first = second = 0
    for byte in data:
        first = (first + byte) % 256
        second = (second + first) % 256
    return b"\xb5\x62" + data + bytes([first, second])


def sbf(body, number=4007):
    body += bytes(-len(body) % 4)
    data, crc = struct.pack("<HH", number | 2 << 13, 8 + len(body)) + body, 0
    for byte in data:
        crc ^= byte << 8
        for _ in range(8):
            crc = crc << 1 ^ (0x11021 if crc & 0x8000 else 0)
    return b"$@" + struct.pack("<H", crc) + data


def rtcm_1005(body):
    return rtcm(b"\x3e\xd0" + body)


def bestpos_body(*, kind=50, latitude=30.5, age=1.5, station=b"7"):
    place = struct.pack("<IIdddfI", 0, kind, latitude, 114.25, 50.0, -10.0, 61)
    rest = struct.pack("<fff4sff", 0.25, 0.5, 0.75, station, age, 0.0)
    return place + rest + bytes([20, 18, 17, 16, 0, 1, 0x30, 0x03])

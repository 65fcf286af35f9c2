"""Sentences written by hand, with checksums worked out the slow, plain way."""

from functools import reduce
from operator import xor


def nmea(*bodies):
    """Each body is what stands between `$` and `*`."""
    encoded = (body if isinstance(body, bytes) else body.encode("gbk") for body in bodies)
    return b"".join(b"$%s*%02X\r\n" % (body, reduce(xor, body, 0)) for body in encoded)


def with_crc(body, start="#"):
    crc = 0
    for byte in body.encode():
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0xEDB88320 if crc & 1 else 0)
    return f"{start}{body}*{crc:08x}\r\n".encode()


def clock(seconds):
    """That many seconds after 08:15:00."""
    minutes, rest = divmod(8 * 3600 + 15 * 60 + seconds, 60)
    return f"{int(minutes) // 60:02d}{int(minutes) % 60:02d}{rest:06.3f}"


# 30.5 N, 114.25 E, and 50 m above a sea level that lies 10 m below the ellipsoid.
PLACE = "3030.0000,N,11415.0000,E"


def gga(seconds=0, quality=1, *, talker="GN", place=PLACE, altitude=50.0, separation=-10.0):
    return f"{talker}GGA,{clock(seconds)},{place},{quality},12,1.0,{altitude},M,{separation},M,,"


def rmc(seconds=0, *, knots=10.0, course=30.0, place=PLACE, date="150625"):
    return f"GNRMC,{clock(seconds)},A,{place},{knots},{course},{date},,,A,V"


def gst(seconds=0, *, north=0.1, east=0.2, up=0.3, ellipse=",,"):
    return f"GNGST,{clock(seconds)},1.0,{ellipse},{north},{east},{up}"


def hdt(heading):
    return f"GNHDT,{heading},T"

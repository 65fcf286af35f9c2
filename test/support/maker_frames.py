"""UBX messages built by pyubx2, and SBF blocks laid out by hand, all of 08:15:00 UTC plus `t`."""

import math
import struct

from pyubx2 import GET, UBXMessage

from . import frames

DO_NOT_USE = -2e10


def message(name, **fields):
    """The fields have pyubx2's names and units."""
    return UBXMessage(name[:3], name, GET, **fields).serialize()


def nav(name, t=0, leap=18, **fields):
    return message(name, iTOW=round((29700 + leap + t) * 1000), **fields)


def pvt(t=0, name="NAV-PVT", **changes):
    """It is 40 m above the ellipsoid, and moves 3 m/s east, 4 north and 0.5 down."""
    clock = {"year": 2025, "month": 6, "day": 15, "hour": 8, "min": 15, "nano": round(t % 1 * 1e9)}
    clock["second" if name == "NAV-PVT" else "sec"] = int(t)
    status = {"validDate": 1, "validTime": 1, "fixType": 3, "gnssFixOk": 1, "numSV": 25}
    place = {"lat": 30.5, "lon": 114.25, "height": 40_000, "hMSL": 50_000, "hAcc": 200, "vAcc": 300}
    motion = {"velE": 3000, "velN": 4000, "velD": 500, "sAcc": 50, "gnssFixOK": 1}
    return nav(name, t, **clock | status | place | motion | changes)


def att(t=0, **changes):
    angles = {"heading": 90.0, "pitch": 0.0, "roll": 0.0}
    sigmas = {"accHeading": 0.5, "accPitch": 0.25, "accRoll": 0.125}
    return nav("NAV-ATT", t, **angles | sigmas | changes)


def relposned(t=0, *, flags=0x137, version=1):
    """0.6 m north, 0.8 m east and 0.1 m up. The flags are those of a fixed, moving baseline."""
    head = struct.pack("<BxHI3i", version, 7, round((29718 + t) * 1000), 60, 80, -10)
    if not version:
        return frames.ubx(head + struct.pack("<4x4I", 100, 100, 100, flags), 0x013C)
    tail = struct.pack("<ii8x5I4xI", 100, 5_313_010, 100, 100, 100, 100, 50_000, flags)
    return frames.ubx(head + tail, 0x013C)


def _words(values):
    return [struct.pack("<I", sensor << 24 | value & 0xFFFFFF) for sensor, value in values.items()]


def esf_meas(milliseconds, values):
    head = struct.pack("<IHH", milliseconds, len(values) << 11, 0)
    return frames.ubx(head + b"".join(_words(values)), 0x1002)


def esf_raw(*samples):
    """Each sample is a time tag and its values."""
    words = (word + struct.pack("<I", tag) for tag, values in samples for word in _words(values))
    return frames.ubx(bytes(4) + b"".join(words), 0x1003)


def esf_ins(t=0, valid=0x3F):
    """It turns at 1, 2 and 3 degrees a second, and gains 0.1, 0.2 and 0.3 m/s a second."""
    values = (valid << 8 | 1, round((29718 + t) * 1000), 1000, 2000, 3000, 10, 20, 30)
    return frames.ubx(struct.pack("<I4xI6i", *values), 0x1015)


def block(number, layout, *values, t=0):
    time = struct.pack("<IH", round((29718 + t) * 1000), 2371)
    return frames.sbf(time + struct.pack("<" + layout, *values), number)


_PLACE = (math.radians(30.5), math.radians(114.25), 40.0, -10.0)


def pvt_geodetic(t=0, *, mode=4, error=0, datum=0):
    motion = (4.0, 3.0, -0.5, DO_NOT_USE)
    rest = (datum, 25, 7, 150, 1 | 1 << 28, 40, 80, 60)
    return block(4007, "BB3d5f13xBBxHHI4x3Hx", mode, error, *_PLACE, *motion, *rest, t=t)


def covariance(number, t=0):
    """North, east and up have sigmas of 0.2, 0.3 and 0.5."""
    return block(number, "BB10f", 4, 0, 0.04, 0.09, 0.25, 9, 0.01, 0.02, 9, 0.03, 9, 9, t=t)


def att_euler(t=0, *, mode=2, error=0):
    return block(5938, "BBH2x6f", 18, error, mode, 75.25, -2.5, 1.5, *[DO_NOT_USE] * 3, t=t)


def att_cov_euler(t=0):
    return block(5939, "xB6f", 0, 0.04, 0.16, 0.25, 0, 0, 0, t=t)


_INS_PARTS = ((0.25, 0.5, 0.75), (75.25, -2.5, 1.5), (0.5, 0.25, 0.125), (3, 4, -0.5), (1, 2, 3))


def ins_nav_geod(t=0, *, mode=4, error=0, mask=0x1F):
    parts = [each for bit, part in enumerate(_INS_PARTS) if mask >> bit & 1 for each in part]
    values = (mode, error, 1 << 3, 20, *_PLACE, 5, 30, 0, mask, *parts)
    return block(4226, f"BBHH3dfHHBxH{len(parts)}f", *values, t=t)


def ext_sensor_meas(t=0, extra=0):
    reading = f"4B3d{extra}x"
    values = (32, 10, 0, 0, 0.25, 0.5, 9.75, 32, 10, 1, 0, 1.0, 2.0, 3.0)
    return block(4050, "BB" + reading * 2, 2, 28 + extra, *values, t=t)


def rf_status(flags=0, *modes):
    bands = [each for mode in modes for each in (1_575_420_000, 200, mode)]
    return block(4092, "3B3x" + "IHBx" * len(modes), len(modes), 8, flags, *bands)


def receiver_status(errors=0):
    return block(4014, "BxIII4x", 30, 100, 2, errors)


GYROSCOPE, ACCELEROMETER = {14: 4096, 13: -8192, 5: 12288}, {16: 256, 17: -512, 18: 10_000}
_PLACE_FIELDS = {"lat": 30.5, "lon": 114.25, "hAcc": 20, "vAcc": 30}
UBX_SAMPLES = [
    *(pvt(fixType=4), pvt(1), pvt(2, "NAV-PVAT", fixType=1), att(), esf_ins()),
    *(relposned(), relposned(version=0), nav("NAV-EOE"), nav("ESF-STATUS", fusionMode=1)),
    *(nav(name, **_PLACE_FIELDS) for name in ("NAV-POSLLH", "NAV-HPPOSLLH")),
    nav("NAV-COV", posCovValid=1, velCovValid=1, posCovNN=1.0, posCovEE=1.0, posCovDD=1.0),
    nav("NAV-SAT", numSvs=2, svId_01=5, cno_01=40, svUsed_01=1),
    nav("NAV-SIG", numSigs=1, svId_01=5, cno_01=40),
    *(nav("NAV-DOP", hDOP=1.0), nav("NAV-STATUS", gpsFix=3, gpsFixOk=1)),
    nav("NAV-TIMEGPS", week=2371, leapS=18, towValid=1, weekValid=1, leapSValid=1),
    *(esf_meas(0, GYROSCOPE | ACCELEROMETER), esf_raw((0, GYROSCOPE | ACCELEROMETER))),
    *(message("MON-RF", nBlocks=2), message("MON-HW", aStatus=2)),
    *(message("RXM-RTCM", msgType=1074), message("RXM-COR", msgType=1074)),
    frames.ubx(b"\2\x2d\0\0", 0x2709),
]
SBF_SAMPLES = [
    *(pvt_geodetic(), pvt_geodetic(1), covariance(5906), covariance(5908), att_euler()),
    *(att_cov_euler(), ins_nav_geod(), ext_sensor_meas(), rf_status(1, 8), receiver_status()),
    *(block(4001, "Bx4H2f", 9, 1, 2, 3, 4, 5, 6), block(5914, "8b", 25, 6, 15, 8, 15, 0, 18, 7)),
]

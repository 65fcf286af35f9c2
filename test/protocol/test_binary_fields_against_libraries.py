"""Each declared field of UBX and SBF reads as pyubx2 and pysbf2 read it, whatever its bytes."""

import random
import struct

import pytest
from pysbf2 import SBFReader
from pytest import approx
from pyubx2 import UBXReader

from bd_gnss_driver.protocol import Parser
from bd_gnss_driver.protocol._framings.septentrio import SBF
from bd_gnss_driver.protocol._framings.ublox import UBX
from bd_gnss_driver.protocol.binary import columns_of
from bd_gnss_driver.protocol.sentences import septentrio, ublox
from support import frames, maker_frames

TOW, PLACE = "iTOW/1000", "lon lat height/1000 hMSL/1000"
MOTION = f"{PLACE} hAcc/1000 vAcc/1000 velN/1000 velE/1000 velD/1000 gSpeed/1000"
VALID = "validDate validTime fullyResolved"
VECTOR = f"version refStationID {TOW} relPosN/100 relPosE/100 relPosD/100"
VECTOR_SIGMAS = "accN/1000 accE/1000 accD/1000"
VECTOR_FLAGS = "gnssFixOK diffSoln relPosValid carrSoln isMoving"
DETECTORS = "version jamDetEnabled jammingState spfDetEnabled spoofingState"
TERMS = [f"{of}Cov{axes}" for of in ("pos", "vel") for axes in ("NN", "NE", "ND", "EE", "ED", "DD")]
AXES = [f"{axis}{of}" for of in ("AngRate", "Accel") for axis in "xyz"]
TIME = "TOW/1000 WNc"
SOLVED = f"{TIME} Type AutoSet 2D Error"

# For each record: its id, the length of its body, the bytes that fix its layout, and the library's
# name for each of our fields in our order. A divisor takes the library's unit to ours.
# fmt: off
LAYOUTS = {
    "NavPVT": (0x0107, 92, {}, f"{TOW} year month day hour min second {VALID} tAcc nano fixType "
        f"gnssFixOk diffSoln headVehValid carrSoln numSV {MOTION} headMot sAcc/1000 headAcc pDOP "
        "invalidLlh lastCorrectionAge headVeh"),
    "NavPVAT": (0x0117, 116, {}, f"{TOW} version {VALID} year month day hour min sec tAcc nano "
        "fixType gnssFixOK diffSoln vehRollValid vehPitchValid vehHeadingValid carrSoln numSV "
        f"{MOTION} sAcc/1000 vehRoll vehPitch vehHeading motHeading accRoll accPitch accHeading "
        "errEllipseOrient errEllipseMajor/1000 errEllipseMinor/1000"),
    "NavPosLLH": (0x0102, 28, {}, f"{TOW} {PLACE} hAcc/1000 vAcc/1000"),
    "NavHPPosLLH": (0x0114, 36, {}, f"version invalidLlh {TOW} {PLACE} hAcc/1000 vAcc/1000"),
    "NavCov": (0x0136, 64, {}, f"{TOW} version posCovValid velCovValid {' '.join(TERMS)}"),
    "NavDOP": (0x0104, 18, {}, f"{TOW} gDOP pDOP tDOP vDOP hDOP nDOP eDOP"),
    "NavStatus": (0x0103, 16, {}, f"{TOW} gpsFix gpsFixOk diffSoln spoofDetState carrSoln ttff "
        "msss"),
    "NavTimeGPS": (0x0120, 16, {}, f"{TOW} fTOW week leapS towValid weekValid leapSValid tAcc"),
    "NavSat": (0x0135, 32, {5: 2}, f"{TOW} version numSvs gnssId svId cno elev azim prRes "
        "qualityInd svUsed health"),
    "NavSig": (0x0143, 40, {5: 2}, f"{TOW} version numSigs gnssId svId sigId cno health prUsed"),
    "NavEOE": (0x0161, 4, {}, TOW),
    "NavRelPosNED": (0x013C, 64, {0: 1}, f"{VECTOR} relPosLength/100 relPosHeading {VECTOR_SIGMAS} "
        f"accLength/1000 accHeading {VECTOR_FLAGS} relPosHeadingValid relPosNormalized"),
    "NavRelPosNED0": (0x013C, 40, {0: 0}, f"{VECTOR} {VECTOR_SIGMAS} {VECTOR_FLAGS}"),
    "NavSvin": (0x013B, 40, {}, f"version {TOW} dur meanAcc/10000 obs valid active"),
    "NavAtt": (0x0105, 32, {}, f"{TOW} version roll pitch heading accRoll accPitch accHeading"),
    "EsfStatus": (0x1010, 20, {15: 1}, f"{TOW} version fusionMode"),
    "EsfIns": (0x1015, 36, {}, f"version {'Valid '.join(AXES)}Valid {TOW} {' '.join(AXES)}"),
    "EsfMeas": (0x1002, 16, {4: 0, 5: 16}, "timeTag numMeas id dataField dataType"),
    "EsfRaw": (0x1003, 20, {}, "data data sTag"),
    "MonRF": (0x0A38, 52, {1: 2}, "version nBlocks blockId jammingState antStatus antPower "
        "noisePerMS agcCnt jamInd"),
    "MonHW": (0x0A09, 60, {}, "noisePerMS agcCnt aStatus aPower jammingState jamInd"),
    "SecSig": (0x2709, 8, {0: 2, 3: 1}, DETECTORS),
    "SecSig1": (0x2709, 12, {0: 1}, DETECTORS),
    "RxmRTCM": (0x0232, 8, {}, "version crcFailed msgUsed subType refStation msgType"),
    "RxmCor": (0x0234, 12, {}, "version protocol errStatus msgUsed correctionId msgType "
        "msgSubType"),
    "PVTGeodetic": (4007, 88, {}, f"{SOLVED} Latitude Longitude Height Undulation Vn Ve Vu COG "
        "Datum NrSV ReferenceID MeanCorrAge SignalInfo Latency HAccuracy VAccuracy"),
    "PosCovGeodetic": (5906, 48, {}, f"{SOLVED} Cov_latlat Cov_lonlon Cov_hgthgt Cov_latlon "
        "Cov_lathgt Cov_lonhgt"),
    "VelCovGeodetic": (5908, 48, {}, f"{SOLVED} Cov_VnVn Cov_VeVe Cov_VuVu Cov_VnVe Cov_VnVu "
        "Cov_VeVu"),
    "DOP": (4001, 24, {}, f"{TIME} NrSV PDOP TDOP HDOP VDOP HPL VPL"),
    "AttEuler": (5938, 36, {}, f"{TIME} NrSV Error Mode Heading Pitch Roll"),
    "AttCovEuler": (5939, 32, {}, f"{TIME} Error Cov_HeadHead Cov_PitchPitch Cov_RollRoll"),
    "ReceiverTime": (5914, 16, {}, f"{TIME} UTCYear UTCMonth UTCDay UTCHour UTCMin UTCSec DeltaLS"),
    "ReceiverStatus": (4014, 24, {20: 0}, f"{TIME} CPULoad UpTime ActiveAntenna AntennaError "
        "CongestionError CPUOverloadError"),
    "RFStatus": (4092, 36, {6: 2, 7: 12}, f"{TIME} N SBLength Misleading Inauthentic Frequency "
        "Bandwidth Mode"),
}
# fmt: on
# pyubx2 misreads the first, and pysbf2 lacks the others. They are laid out by hand below.
BY_HAND = {"MonRFShort", "INSNavGeod", "ExtSensorMeas"}
# pyubx2 leaves these packed.
UNPACK = {
    "value": lambda data: int.from_bytes(data[:3], "little", signed=True),
    "sensor": lambda data: data[3],
}


def test_every_record_is_compared():
    declared = {
        name
        for module in (ublox, septentrio)
        for name, cls in vars(module).items()
        if isinstance(cls, type) and "layout" in vars(cls)
    }
    assert declared == LAYOUTS.keys() | BY_HAND


def our_fields(record):
    """Each field's name and value, with the library's suffix for the second block of a group."""
    for name, packing in columns_of(type(record)):
        value = getattr(record, name)
        if packing.group:
            assert len(value) == 2
            yield from ((field, each, "_02") for field, each in value[1]._asdict().items())
        elif not name.endswith("_fine"):
            # pyubx2 gives only the sum of the two parts.
            yield name, None if value is None else value + getattr(record, f"{name}_fine", 0), ""


@pytest.mark.parametrize("name", LAYOUTS)
def test_every_field(name):
    number, size, fixed, names = LAYOUTS[name]
    make, reader = (frames.ubx, UBXReader) if hasattr(ublox, name) else (frames.sbf, SBFReader)
    chance, compared = random.Random(name), set()
    for _ in range(120):
        # These bytes make the small integers and the ordinary floats that are in range.
        body = bytearray(
            chance.choice((0, 0, 0x3F, 0xFF, chance.randrange(256))) for _ in range(size)
        )
        for at, byte in fixed.items():
            body[at] = byte
        frame = make(bytes(body), number)
        (ours,), theirs = Parser().feed(frame), reader.parse(frame)
        assert type(ours).__name__ == name
        for (field, value, suffix), other in zip(our_fields(ours), names.split(), strict=True):
            other, _, divisor = other.partition("/")
            expected = getattr(theirs, other + suffix)
            if field in UNPACK and other in ("data", "dataField"):
                packed = expected if isinstance(expected, bytes) else struct.pack("<I", expected)
                expected = UNPACK[field](packed)
            elif isinstance(expected, bytes):
                expected = int.from_bytes(expected, "little")
            if value is not None:
                assert value == approx(expected / int(divisor or 1), rel=1e-12, abs=1e-10), field
                if value or field == "version":
                    compared.add(field)
        assert Parser().feed(ours.encode())[0].type == ours.type
    assert compared == {field for field, _, _ in our_fields(ours)}


def read(frame):
    parser = Parser()
    (record,) = parser.feed(frame)
    assert not parser.bad_fields
    return record


def test_the_short_blocks_of_an_f9r(captures):
    records = Parser().feed((captures / "binary/f9r-mixed.ubx").read_bytes())
    radio = next(each for each in records if each.type == "MON-RF")
    assert radio.bands == ((0, 1, 2, 15, 69, 4914), (1, 1, 2, 10, 39, 5265))


def test_the_blocks_of_an_ins_follow_their_mask():
    whole, part = read(maker_frames.ins_nav_geod()), read(maker_frames.ins_nav_geod(mask=0b01010))
    assert (whole.mode, whole.error, whole.point, whole.gnss_age) == (4, 0, 1, 0.2)
    assert (whole.latitude, whole.longitude) == approx((0.5323254, 1.9940387))
    assert (whole.height, whole.geoid_separation, whole.datum) == (40, -10, 0)
    assert (whole.accuracy, whole.latency, whole.revision) == (0.05, 0.003, 2)
    assert whole.position_sigma._asdict() == {"north": 0.25, "east": 0.5, "up": 0.75}
    assert whole.attitude._asdict() == {"heading": 75.25, "pitch": -2.5, "roll": 1.5}
    assert whole.velocity._asdict() == {"east": 3, "north": 4, "up": -0.5}
    assert (whole.attitude_sigma, whole.velocity_sigma) == ((0.5, 0.25, 0.125), (1, 2, 3))
    assert (part.position_sigma, part.attitude, part.velocity) == (
        None,
        whole.attitude,
        (3, 4, -0.5),
    )


@pytest.mark.parametrize("extra", [0, 4])
def test_sub_blocks_are_stepped_through_by_their_stated_length(extra):
    readings = read(maker_frames.ext_sensor_meas(extra=extra)).readings
    assert readings == ((32, 10, 0, 0, 0.25, 0.5, 9.75), (32, 10, 1, 0, 1, 2, 3))


def test_do_not_use_is_none_and_no_fault():
    time, unusable = b"\xff" * 6, [-2e10] * 8
    body = time + struct.pack("<BB3d5f13x", 0, 1, *unusable) + b"\xff" * 7 + bytes(8) + b"\xff" * 6
    known = {name for name, value in read(frames.sbf(body)).as_dict().items() if value is not None}
    assert known == {"type", "revision", "mode", "is_surveying", "is_flat", "error", "signals"}
    assert read(frames.sbf(time + b"\x80" * 8, 5914)).leap_seconds is None
    dop = read(frames.sbf(time + struct.pack("<10x2f", -2e10, -2e10), 4001))
    assert (dop.satellites_used, dop.hdop, dop.vertical_protection) == (None, None, None)


SAMPLES = [*maker_frames.UBX_SAMPLES, *maker_frames.SBF_SAMPLES]


def remade(frame, change):
    if frame.startswith(UBX.sync):
        return frames.ubx(change(frame[6:-2]), int.from_bytes(frame[2:4], "big"))
    assert frame.startswith(SBF.sync)
    return frames.sbf(change(frame[8:]), int.from_bytes(frame[4:6], "little") & 0x1FFF)


def test_what_is_encoded_reads_back_and_the_libraries_accept_it():
    for frame in SAMPLES:
        record = read(frame)
        assert read(record.encode()) == record
        reader = UBXReader if frame.startswith(UBX.sync) else SBFReader
        if type(record).__name__ not in BY_HAND:
            assert reader.parse(record.encode()).identity == record.type


def test_a_longer_revision_reads_the_same():
    for frame in SAMPLES:
        assert read(remade(frame, lambda body: body + b"\x55" * 4)) == read(frame)


def test_no_cut_or_flipped_bit_costs_a_neighbour():
    good = [maker_frames.pvt(), maker_frames.pvt_geodetic()]
    for frame in (*good, maker_frames.rf_status(0, 8), maker_frames.esf_meas(0, {11: 5})):
        for at in range(len(frame)):
            flipped = frame[:at] + bytes([frame[at] ^ 1 << at % 8]) + frame[at + 1 :]
            for broken in (frame[: min(at, len(frame) - 4)], flipped):
                parser = Parser()
                records = parser.feed(good[0] + broken + b"".join(good)) + parser.flush()
                assert [each.wire for each in records] == [good[0], *good]


@pytest.mark.parametrize(
    "frame",
    [
        frames.ubx(bytes(40)),
        frames.sbf(bytes(40)),
        frames.ubx(bytes([0, 0, 0, 0, 1, 200, 0, 0]) + bytes(12), 0x0135),
        maker_frames.block(4092, "3B3x8x", 1, 0, 0),
        frames.ubx(bytes(2000)),
        frames.ubx(bytes(9000), 0x0215),
        frames.sbf(bytes(9000), 4027),
    ],
    ids=["short", "short block", "count", "size", "long", "oversized", "oversized block"],
)
def test_an_intact_frame_that_fits_no_layout_gives_nothing_and_holds_nothing_up(frame):
    assert [each.wire for each in Parser().feed(frame + SAMPLES[0])] == [SAMPLES[0]]


def test_a_poll_and_an_undeclared_message_are_unknown_and_hide_no_sentence():
    line = b"$GNHDT,1.0,T*2A\r\n"
    parser = Parser()
    records = parser.feed(frames.ubx(b"") + frames.ubx(line, 0x0215) + frames.sbf(line, 4027))
    assert [each.address for each in records] == ["UBX 01-07", "UBX 02-15", "SBF 4027"]
    assert not parser.damage

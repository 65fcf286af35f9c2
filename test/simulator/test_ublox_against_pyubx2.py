"""The simulated u-blox as pyubx2 reads and commands it, so that it shares no mistake with us."""

import io
import math

import pytest
from pyubx2 import ERR_RAISE, POLL, SET, UBXMessage, UBXReader

from bd_gnss_driver.navigation._model.numbering import System
from bd_gnss_driver.simulator.catalogue import create_device
from support.corrections import rtcm

START = 1767225600.0  # Thursday 2026-01-01, when GPS time was 18 s ahead
GNSS_IDS = {System.GPS: 0, System.BEIDOU: 3}


def read(data):
    return {x.identity: x for _, x in UBXReader(io.BytesIO(data), quitonerror=ERR_RAISE)}


def epoch_at(seconds, profile, **options):
    device = create_device(profile, options, START)
    while (now := device.next_event) < seconds + 1e-6:
        data = device.poll(now)
    return read(data), device.latest, device


def test_position_velocity_and_time():
    sent, measured, _ = epoch_at(1.2, "ublox", latitude="-33.9", longitude="-70.6", hill="30")
    pvt, fine, cov = sent["NAV-PVT"], sent["NAV-HPPOSLLH"], sent["NAV-COV"]
    assert {each.iTOW for each in sent.values()} == {(4 * 86400 + 18) * 1000 + 1200}
    assert list(sent)[-1] == "NAV-EOE"
    assert (pvt.year, pvt.month, pvt.day, pvt.second, pvt.nano) == (2026, 1, 1, 1, 200_000_000)
    assert (pvt.fixType, pvt.gnssFixOk, pvt.carrSoln, pvt.validTime) == (3, 1, 2, 1)
    place = (measured.latitude, measured.longitude)
    assert (pvt.lat, pvt.lon) == pytest.approx(place, abs=1e-7)
    assert (fine.lat, fine.lon) == pytest.approx(place, abs=1e-9)
    heights = (measured.height * 1000, (measured.height + 13.5) * 1000)
    assert (pvt.height, pvt.hMSL) == pytest.approx(heights, abs=1)
    assert (fine.height, fine.hMSL) == pytest.approx(heights, abs=0.1)
    velocity = [each * 1000 for each in measured.truth.velocity]
    assert [pvt.velE, pvt.velN, -pvt.velD] == pytest.approx(velocity, abs=100)
    assert velocity[2] > 1000
    (ee, en, eu), (_, nn, nu), (_, _, uu) = measured.covariance
    stated = [getattr(cov, f"posCov{x}") for x in ("EE", "NE", "ED", "NN", "ND", "DD")]
    assert stated == pytest.approx([ee, en, -eu, nn, -nu, uu])
    assert fine.hAcc == pytest.approx(math.sqrt(ee + nn) * 1000, abs=0.1)
    assert sent["NAV-DOP"].hDOP == pytest.approx(measured.sky.dop(0, 1), abs=0.01)


def test_the_sky_the_clock_and_the_antenna():
    names = "NAV-SAT,NAV-TIMEGPS,NAV-STATUS,MON-RF,MON-HW"
    sent, measured, _ = epoch_at(0, "ublox", antenna="open", sentences=names)
    sky = sent["NAV-SAT"]
    listed = [
        [getattr(sky, f"{name}_{n + 1:02}") for name in ("gnssId", "svId", "elev", "svUsed")]
        for n in range(sky.numSvs)
    ]
    assert listed == [
        [GNSS_IDS[x.system], x.prn, round(x.elevation), x.used] for x in measured.sky.satellites
    ]
    assert (sent["NAV-TIMEGPS"].week, sent["NAV-TIMEGPS"].leapS) == (2399, 18)
    assert (sent["NAV-STATUS"].gpsFix, sent["NAV-STATUS"].spoofDetState) == (3, 1)
    assert (sent["MON-RF"].antStatus_01, sent["MON-HW"].aStatus) == (4, 4)


def test_an_outage_clears_the_flags():
    sent, _, _ = epoch_at(1, "ublox_heading", outages="0.5:5")
    assert (sent["NAV-PVT"].fixType, sent["NAV-PVT"].gnssFixOk) == (0, 0)
    assert (sent["NAV-RELPOSNED"].relPosValid, sent["NAV-COV"].posCovValid) == (0, 0)


def test_a_moving_bases_vector():
    sent, measured, _ = epoch_at(1, "ublox_heading", noise="0", hill="30")
    vector, truth = sent["NAV-RELPOSNED"], measured.truth
    assert (vector.isMoving, vector.relPosValid, vector.relPosHeadingValid) == (1, 1, 1)
    assert (vector.relPosHeading, vector.relPosLength) == pytest.approx((truth.heading, 100))
    heading = math.degrees(math.atan2(vector.relPosE, vector.relPosN))
    pitch = math.degrees(math.asin(-vector.relPosD / vector.relPosLength))
    assert (heading, pitch) == pytest.approx((truth.heading, truth.pitch), abs=0.01)


def test_fusion_in_a_right_turn():
    early, _, _ = epoch_at(1, "ublox_f9r")
    assert (early["NAV-PVT"].fixType, early["ESF-STATUS"].fusionMode) == (3, 0)
    assert (early["ESF-INS"].zAngRateValid, early["NAV-ATT"].accHeading) == (0, 0)
    sent, measured, _ = epoch_at(4, "ublox_f9r", noise="0", hill="0", bank="0")
    assert (sent["NAV-PVT"].fixType, sent["ESF-STATUS"].fusionMode) == (4, 1)
    ins = sent["ESF-INS"]
    # At 5 m/s on a radius of 60 m, and without gravity.
    assert (ins.zAngRateValid, ins.zAngRate) == (1, pytest.approx(math.degrees(5 / 60), abs=0.01))
    assert (ins.xAccel, ins.yAccel, ins.zAccel) == pytest.approx((0, 25 / 60, 0), abs=0.011)
    sent, measured, _ = epoch_at(4, "ublox_f9r", noise="0")
    attitude, truth = sent["NAV-ATT"], measured.truth
    assert (attitude.roll, attitude.pitch, attitude.heading) == pytest.approx(
        (truth.roll, truth.pitch, truth.heading), abs=1e-4
    )


def verdicts(device, *messages):
    return [name for each in messages for name in read(device.receive(each.serialize(), 0))]


def keys(**values):
    return UBXMessage.config_set(1, 0, [(f"CFG_{name}", x) for name, x in values.items()])


def test_an_f9p_takes_keys_and_one_unknown_key_spoils_all():
    device = create_device("ublox", {}, START)
    good = keys(RATE_MEAS=100, UART1_BAUDRATE=9600, SIGNAL_GPS_ENA=0, MSGOUT_NMEA_ID_GGA_UART1=5)
    bad = keys(RATE_MEAS=500, MSGOUT_UBX_ESF_INS_UART1=1)
    old = UBXMessage("CFG", "CFG-RATE", SET, measRate=500, navRate=1)
    assert verdicts(device, good, bad, old) == ["ACK-ACK", "ACK-NAK", "ACK-NAK"]
    assert (device.rate, device.baud, device.systems) == (10, 9600, {System.BEIDOU})
    assert (device.sentences[-2:], device.every["GGA"]) == (["GGA", "NAV-EOE"], 5)


def test_an_m8_takes_messages_and_no_keys():
    device = create_device("ublox_m8", {}, START)
    poll = UBXMessage("MON", "MON-VER", POLL).serialize()
    assert b"PROTVER=18" in read(device.receive(poll, 0))["MON-VER"].extension_02
    rate = UBXMessage("CFG", "CFG-RATE", SET, measRate=200, navRate=1)
    port = UBXMessage("CFG", "CFG-PRT", SET, portID=1, baudRate=57600)
    systems = UBXMessage("CFG", "CFG-GNSS", SET, numConfigBlocks=1, gnssId_01=6, enable_01=1)
    assert verdicts(device, rate, port, systems) == ["ACK-ACK"] * 3
    assert verdicts(device, keys(RATE_MEAS=100)) == ["ACK-NAK"]
    assert (device.rate, device.baud, System.GLONASS in device.systems) == (5, 57600, True)


def test_each_correction_is_reported():
    device = create_device("ublox", {}, START)
    for number, used in ((1074, 2), (1033, 1)):
        report = read(device.receive(rtcm((number << 4).to_bytes(2, "big")), 0))["RXM-RTCM"]
        assert (report.msgType, report.msgUsed, report.crcFailed) == (number, used, 0)

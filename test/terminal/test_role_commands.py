"""Each maker's commands for a base, wheel speed and raw observations say what was meant."""

import io

import pynmea2
import pytest
from pyproj import Transformer
from pyubx2 import SET, UBXMessage, UBXReader

from bd_gnss_driver.navigation._geometry.geodesy import from_ecef
from bd_gnss_driver.protocol import Parser
from bd_gnss_driver.simulator.catalogue import create_device
from bd_gnss_driver.terminal._roles import Progress, Site, WheelSpeed
from bd_gnss_driver.terminal.configuration import Configuration
from bd_gnss_driver.terminal.dialects import DIALECTS
from bd_gnss_driver.terminal.outcome import Refused
from support.frames import ubx

TO_ECEF = Transformer.from_crs("EPSG:4979", "EPSG:4978").transform
# The sea lies 13.5 m below the ellipsoid here.
SITE = Site(30.5, 114.25, 40.0, 53.5, (-2259137.5678, 5015090.1234, 3218274.9999))
FIVE_HZ = Configuration(rate_hz=5)
REVERSING = WheelSpeed(speed=-1.25, sigma=0.05, distance=-3.5, clock=12.345, time_of_day=45296.5)


def ublox(protocol="27.31", model="ZED-F9P"):
    dialect = DIALECTS["ublox"]("UART1")
    lines = (f"PROTVER={protocol}", f"MOD={model}")
    body = bytes(40) + b"".join(line.encode().ljust(30, b"\0") for line in lines)
    dialect.learn(*Parser().feed(ubx(body, 0x0A04)))
    return dialect


def keys(commands):
    read = [UBXReader.parse(bytes(each), msgmode=SET) for each in commands]
    return {k: v for each in read for k, v in vars(each).items() if k.startswith("CFG_")}


@pytest.mark.parametrize(
    "place", [(30.5, 114.25, 40), (-89.99, -179.5, 2800), (90, 0, -30), (0, 180, 0), (45, -3, 8848)]
)
def test_ecef_goes_back_to_the_place_that_pyproj_began_with(place):
    latitude, longitude, height = from_ecef(*TO_ECEF(*place))
    assert (latitude, longitude) == pytest.approx(place[:2], abs=1e-10)
    assert height == pytest.approx(place[2], abs=1e-5)


def test_a_ublox_base_reads_back_in_pyubx2():
    assert keys(ublox().survey(300, 2)) == {
        "CFG_TMODE_MODE": 1,
        "CFG_TMODE_SVIN_MIN_DUR": 300,
        "CFG_TMODE_SVIN_ACC_LIMIT": 20_000,
    }
    assert keys(ublox().leave_base()) == {"CFG_TMODE_MODE": 0}
    fixed = keys(ublox().fix_base(SITE))
    assert (fixed["CFG_TMODE_MODE"], fixed["CFG_TMODE_POS_TYPE"]) == (2, 0)
    assert [(fixed[f"CFG_TMODE_ECEF_{x}"], fixed[f"CFG_TMODE_ECEF_{x}_HP"]) for x in "XYZ"] == [
        (-225913756, -78),
        (501509012, 34),
        (321827499, 99),
    ]
    types = (1005, 1074, 1084, 1094, 1124, 1230)
    assert keys(ublox().base_output(FIVE_HZ, False)) == {
        **{f"CFG_MSGOUT_RTCM_3X_TYPE{number}_UART1": 5 for number in types},
        "CFG_MSGOUT_UBX_NAV_SVIN_UART1": 5,
        "CFG_UART1OUTPROT_RTCM3X": 1,
    }


def test_an_m8p_base_reads_back_in_pyubx2():
    m8p = ublox("20.30", "NEO-M8P-2")
    survey, fixed = (
        UBXReader.parse(commands[-1], msgmode=SET)
        for commands in (m8p.survey(60, 1.5), m8p.fix_base(SITE))
    )
    assert (survey.identity, survey.rcvrMode) == ("CFG-TMODE3", 1)
    assert (survey.svinMinDur, survey.svinAccLimit) == (60, 15_000)
    assert (fixed.rcvrMode, fixed.lla) == (2, 0)
    assert (fixed.ecefXOrLat, fixed.ecefXOrLatHP, fixed.ecefZOrAltHP) == (-225913756, -78, 99)


def test_raw_observations_and_wheel_input_read_back_in_pyubx2():
    assert keys(ublox().raw_output(FIVE_HZ)) == {
        "CFG_MSGOUT_UBX_RXM_RAWX_UART1": 1,
        "CFG_MSGOUT_UBX_RXM_SFRBX_UART1": 1,
    }
    assert keys(ublox().wheel_input(FIVE_HZ)) == {
        "CFG_SFODO_USE_SPEED": 1,
        "CFG_SFODO_USE_WT_PIN": 0,
        "CFG_MSGOUT_UBX_ESF_STATUS_UART1": 5,
    }


def test_reverse_keeps_its_sign_for_every_maker():
    def frame(name):
        return DIALECTS[name]().wheel_frame(REVERSING)

    read = UBXReader.parse(frame("ublox"), msgmode=SET)
    assert (read.timeTag, read.dataType_01, read.dataField_01) == (12345, 11, 2**24 - 1250)
    assert frame("novatel") == b"RAWDMI -3500 0 0 0 1\r\n"
    assert frame("quectel").startswith(b"$PQTMVEHMSG,1,0,-1.250*")
    assert frame("septentrio").startswith(b"$PSSN,VSM,123456.500,-1.250,0,0.050,1000000,0,1000000*")
    for name in ("quectel", "septentrio"):
        pynmea2.parse(frame(name).decode(), check=True)
    assert DIALECTS["septentrio"]().wheel_frame(REVERSING._replace(time_of_day=None)) is None


@pytest.mark.parametrize(("sensor", "used", "expected"), [(11, 1, 1), (11, 0, 0), (10, 1, 0)])
def test_a_ublox_says_whether_it_uses_the_speed(sensor, used, expected):
    sensors = {"type_01": 5, "used_01": 1, "type_02": sensor, "used_02": used, "ready_02": 1}
    status = UBXMessage("ESF", "ESF-STATUS", 0, version=2, numSens=2, **sensors)
    assert ublox().uses_wheel(*Parser().feed(status.serialize())) == expected


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("septentrio", b"setStaticPosGeodetic,Geodetic1,30.500000000,114.250000000,40.0000\r\n"),
        ("novatel", b"FIX POSITION 30.5000000000 114.2500000000 53.5000\r\n"),
        ("unicore", b"MODE BASE -2259137.5678 5015090.1234 3218274.9999\r\n"),
        ("quectel", b"$PQTMCFGSVIN,W,2,0,0,-2259137.5678,5015090.1234,3218274.9999*"),
    ],
)
def test_each_maker_gets_the_height_in_its_own_datum(name, command):
    assert DIALECTS[name]().fix_base(SITE)[0].startswith(command)


def test_a_novatel_surveys_in_hours_and_reports_on_it():
    dialect, device = DIALECTS["novatel"](), create_device("novatel", {"rate": "1"}, 1767225600)
    assert dialect.survey(1800, 2)[-1] == b"POSAVE ON 0.50000 0 0\r\n"
    device.receive(b"".join([*dialect.survey(1, 2), *dialect.base_output(FIVE_HZ, False)]), 0)
    records = Parser().feed(b"".join(device.poll(second + 0.5) for second in range(40)))
    reports = list(filter(None, map(dialect.survey_progress, records)))
    assert not reports[0].is_done
    assert reports[-1][:2] == (True, 36)


def test_a_real_survey_report_is_read_as_pyubx2_reads_it(captures):
    data = (captures / "binary/base-survey.ubx").read_bytes()[:60_000]
    theirs = [x for _, x in UBXReader(io.BytesIO(data), protfilter=2, quitonerror=0)]
    expected = [Progress(True, x.dur, x.meanAcc / 1e4) for x in theirs if x.identity == "NAV-SVIN"]
    assert expected
    assert list(filter(None, map(ublox().survey_progress, Parser().feed(data)))) == expected


@pytest.mark.parametrize(
    ("dialect", "role", "words"),
    [
        (DIALECTS["generic"](), "base", "set the parameter receiver"),
        (DIALECTS["casic"](), "raw", "casic cannot send raw observations"),
        (DIALECTS["unicore"](), "wheel", "unicore cannot take wheel speed"),
        (DIALECTS["chc"](), "wheel", "only by CAN"),
        (ublox(model="ZED-F9R"), "base", "a ZED-F9R cannot be a base station"),
        (ublox(), "wheel", "a ZED-F9P cannot take wheel speed"),
    ],
)
def test_a_receiver_that_lacks_a_role_is_refused(dialect, role, words):
    with pytest.raises(Refused, match=words):
        dialect.check_role(role)

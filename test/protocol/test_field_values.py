"""Each layout against a line written from its specification. No two of its fields are alike."""

import datetime

import pytest

from bd_gnss_driver.protocol import Cause, Parser
from bd_gnss_driver.protocol.declaration import declared_fields
from bd_gnss_driver.protocol.sentences.almanac import BDA
from bd_gnss_driver.protocol.sentences.combined import GPCHC
from bd_gnss_driver.protocol.sentences.forms import Encapsulated, Proprietary, Query
from bd_gnss_driver.protocol.sentences.grids import PJK
from bd_gnss_driver.protocol.sentences.heading import THS
from bd_gnss_driver.protocol.sentences.integrity import GRS
from bd_gnss_driver.protocol.sentences.oem_logs import HEADINGA
from bd_gnss_driver.protocol.sentences.position import GGA, RMC
from bd_gnss_driver.protocol.sentences.waypoints import ZTG
from support.lines import nmea, with_crc
from support.solved import decoded, headinga, ksxt, wire

T, TIME = "010203.5", {"time": 3723.5}
P, PLACE = "3345.0000,S,07030.0000,W", {"latitude": -33.75, "longitude": -70.5}
B, BEARINGS = "10.5,T,12.5,M", {"bearing": 10.5, "magnetic_bearing": 12.5}
TO_WAYPOINT = {**TIME, **PLACE, **BEARINGS, "distance_nm": 3.25, "waypoint": "W1"}
LEG = {"destination": "TO", "origin": "FROM"}
CORRECTIONS = {"correction_age": 2.5, "station": "0023"}
W, WEEK = "1975,355908.25,296.5,-7.5", {"week": 1975, "seconds": 355908.25}
WEEK |= {"heading": 296.5, "pitch": -7.5}
D, DEGREES = "-28.25,112.75,61.5", {"latitude": -28.25, "longitude": 112.75, "height": 61.5}
V, VELOCITY = "1.5,-2.5,0.25", {"velocity_east": 1.5, "velocity_north": -2.5, "velocity_up": 0.25}
CHANGES = {"change_east": 0.01, "change_north": 0.02, "change_up": 0.03}
HPD = {**WEEK, "course": 292.0, **DEGREES, **VELOCITY, "baseline": 1.8}
HPD |= {"heading_satellites": 16, "satellites_used": 20}


def named(names, *values):
    return dict(zip(names.split(), values, strict=True))


ORBIT = "health eccentricity reference_time inclination_offset node_rate root_semi_major_axis "
ORBIT += "perigee node mean_anomaly clock_bias clock_drift"
HEX, WORDS = (
    "01,0A,10,1F,20,FF,100,ABC,1000,7F,2",
    (1, 10, 16, 31, 32, 255, 256, 2748, 4096, 127, 2),
)
K = "KSXT,20160401062841.80,117.25,-31.75,29.5,349.5,-1.5,12.5,7.2,0.5,3,2,14,15,1,2,3,4,5,6"
KSXT = named(
    "date time longitude latitude height heading pitch course speed_kmh roll status heading_status "
    "heading_satellites satellites_used east north up velocity_east_kmh velocity_north_kmh "
    "velocity_up_kmh",
    *(datetime.date(2016, 4, 1), 23321.8, 117.25, -31.75, 29.5, 349.5, -1.5, 12.5, 7.2, 0.5, 3, 2),
    *(14, 15, 1, 2, 3, 4, 5, 6),
)
A, ANGLES = f"{T},101.75,071.25,-00.50,5,10,2.5,0023", {**TIME, **CORRECTIONS}
ANGLES |= named("heading pitch roll status satellites_used", 101.75, 71.25, -0.5, 5, 10)
FROM_BASE = {**TIME, **named("status distance north east up", 4, 13, 12, -4, 3)}
H = "COM3,2,50.5,FINESTEERING,1975,393343.250,0000a000,b1f6,113;SOL_COMPUTED,NARROW_INT"
HEADER = named(
    "port sequence idle time_status week seconds receiver_status header_reserved version",
    *("COM3", 2, 50.5, "FINESTEERING", 1975, 393343.25, "0000a000", "b1f6", "113"),
)
SOLUTION = {"solution_status": "SOL_COMPUTED", "solution_type": "NARROW_INT"}
L = '1.25,296.5,-7.5,0,0.2,0.5,"999",29,24,28,7,03,01,10,f3'
HEADING = SOLUTION | named(
    "baseline heading pitch reserved heading_sigma pitch_sigma station satellites_tracked "
    "satellites_used satellites_above_mask satellites_multi_frequency source extended_status "
    "galileo_beidou_signals gps_glonass_signals",
    *(1.25, 296.5, -7.5, "0", 0.2, 0.5, "999", 29, 24, 28, 7, 3, 1, 16, 243),
)
ALMANAC_21 = named("total number system prn week " + ORBIT, 30, 7, "BD", 23, 70, *WORDS)
AAM = "circle_entered perpendicular_passed radius radius_unit waypoint"
PASHR = "heading roll pitch heave roll_sigma pitch_sigma heading_sigma status"
PJK_FIELDS = "date northing easting status satellites_used dop height_datum height"

# The line, the class, and every field that is not empty.
CASES = [
    ("GPAAM,V,A,0.5,N,W1", "AAM", named(AAM, False, True, 0.5, "N", "W1")),
    ("BDAAM,A,V,200,M,码头", "AAM", named(AAM, True, False, 200, "M", "码头")),
    (f"GPBEC,{T},{P},{B},3.25,N,W1", "BEC", TO_WAYPOINT),
    (f"GPBWC,{T},{P},{B},3.25,N,W1,D", "BWC", {**TO_WAYPOINT, "mode": "D"}),
    (f"GPBWR,{T},{P},{B},3.25,N,W1", "BWR", TO_WAYPOINT),
    (f"GPBOD,{B},TO,FROM", "BOD", BEARINGS | LEG),
    (f"GPBWW,{B},TO,FROM", "BWW", BEARINGS | LEG),
    (
        f"GPRMB,A,0.66,R,FROM,TO,{P},1.3,52.5,-0.5,V,A",
        "RMB",
        named("valid cross_track_nm steer distance_nm bearing", True, 0.66, "R", 1.3, 52.5)
        | named("closing_speed_knots arrived mode", -0.5, False, "A")
        | LEG
        | PLACE,
    ),
    (
        "GPRTE,2,1,w,R^2C1,A,B^2AC",
        "RTE",
        named("total number extent route waypoints", 2, 1, "w", "R,1", ("A", "B*C")),
    ),
    (
        f"GPTLL,03,{P},TUG,{T},Q,R",
        "TLL",
        named("target name status reference", 3, "TUG", "Q", "R") | PLACE | TIME,
    ),
    ("GPWCV,-4.5,N,W1,E", "WCV", named("closing_speed_knots waypoint mode", -4.5, "W1", "E")),
    ("GPWNC,10.0,N,18.52,K,TO,FROM", "WNC", named("distance_nm distance_km", 10, 18.52) | LEG),
    (f"GPWPL,{P},W1", "WPL", {**PLACE, "waypoint": "W1"}),
    (
        "GPXTE,A,V,0.67,L,N,S",
        "XTE",
        named("valid locked cross_track steer unit mode", True, False, 0.67, "L", "N", "S"),
    ),
    (f"GPZFO,{T},300001.25,FROM", "ZFO", {**TIME, "elapsed": 108001.25, "origin": "FROM"}),
    (f"GPZTG,{T},000130,TO", "ZTG", {**TIME, "remaining": 90, "destination": "TO"}),
    (
        f"GPALM,31,5,17,2371,{HEX}",
        "ALM",
        named("total number prn week " + ORBIT, 31, 5, 17, 2371, *WORDS),
    ),
    (f"BDALM,30,7,BD,023,46,{HEX}", "ALM21", ALMANAC_21),
    (f"CCALF,30,7,BD,023,46,{HEX}", "ALF", ALMANAC_21),
    (
        f"BDBDA,30,7,23,1015,{HEX}",
        "BDA",
        named(f"total number prn week {ORBIT} raw", 30, 7, 23, 1015, *WORDS, tuple(HEX.split(","))),
    ),
    (
        f"GAGAA,24,3,11,1347,{HEX}",
        "GAA",
        named("total number prn week raw", 24, 3, 11, 1347, tuple(HEX.split(",")))
        | named(ORBIT.replace("axis", "axis_offset"), *WORDS),
    ),
    (
        "GAGAA,24,3,11,1347,1,2,x",
        "GAA",
        named("total number prn week raw", 24, 3, 11, 1347, ("1", "2", "x")),
    ),
    (
        f"GLMLA,24,2,09,1086,{HEX}",
        "MLA",
        named(
            "total number slot day health_and_frequency eccentricity period_rate perigee "
            "system_clock_high period_offset node_time node_longitude inclination_offset "
            "system_clock_low clock_bias",
            *(24, 2, 9, 1086, *WORDS),
        ),
    ),
    (
        f"GNGBS,{T},1.5,2.5,3.5,23,0.01,-21.5,3.75,4,B",
        "GBS",
        named("latitude_error longitude_error height_error failed_satellite", 1.5, 2.5, 3.5, 23)
        | named("miss_probability bias bias_sigma system_id signal_id", 0.01, -21.5, 3.75, 4, 11)
        | TIME,
    ),
    (
        f"GNGFA,{T},8.5,12.5,0.5,0.3,30.0,0.9,10.0,SCU",
        "GFA",
        named("horizontal_protection_level vertical_protection_level", 8.5, 12.5)
        | named("semi_major semi_minor orientation height_sigma", 0.5, 0.3, 30, 0.9)
        | named("accuracy_level integrity time", 10, "SCU", 3723.5),
    ),
    (
        f"GNGRS,{T},0,0.5,,-103,,,,,,,,,,4,1",
        "GRS",
        named("recomputed residuals system_id signal_id", False, (0.5, None, -103), 4, 1) | TIME,
    ),
    (f"BDAPL,{T},40,M,50,M,64,M", "APL", named("horizontal vertical spatial", 40, 50, 64) | TIME),
    (
        f"GPDOP,{T},1.03,0.61,0.83,0.6,1.19",
        "DOP",
        named("pdop hdop vdop tdop gdop", 1.03, 0.61, 0.83, 0.6, 1.19) | TIME,
    ),
    (
        "GPDTM,999,B,0.08,S,0.07,W,-47.7,W84",
        "DTM",
        named("datum subdivision latitude_offset longitude_offset", "999", "B", -0.08, -0.07)
        | named("height_offset reference_datum", -47.7, "W84"),
    ),
    (
        f"GNGMP,{T},UTM,M20,12345.5,65543.25,DAAA,14,0.9,1005.5,6.5,2.5,0023",
        "GMP",
        named("projection zone northing easting modes", "UTM", "M20", 12345.5, 65543.25, "DAAA")
        | named("satellites_used hdop altitude geoid_separation", 14, 0.9, 1005.5, 6.5)
        | TIME
        | CORRECTIONS,
    ),
    (
        f"GPGSI,{T},{P},3125708.5,684257.25,5,22,0.6,82.5,M,-17.0,M,2.5,0023,1.32",
        "GSI",
        named("northing easting status satellites_used hdop", 3125708.5, 684257.25, 5, 22, 0.6)
        | named("altitude geoid_separation vdop time", 82.5, -17, 1.32, 3723.5)
        | PLACE
        | CORRECTIONS,
    ),
    (
        f"PTNL,PJK,{T},110217,+3125709.5,N,-684258.25,E,3,30,0.5,GHT-63.5,M",
        "PJK",
        named(
            PJK_FIELDS, datetime.date(2017, 11, 2), 3125709.5, -684258.25, 3, 30, 0.5, "GHT", -63.5
        )
        | TIME,
    ),
    ("BDZBS,Z,2,1.5,2.5,3.5", "ZBS", named("role conversion x y z", "Z", 2, 1.5, 2.5, 3.5)),
    (
        "GPMSK,318.0,A,100,M,2,1,R",
        "MSK",
        named("frequency automatic_frequency bit_rate automatic_bit_rate", 318, True, 100, False)
        | named("status_interval channel is_command", 2, 1, False),
    ),
    ("GPMSS,55,27,318.0,100,", "MSS", named("strength snr frequency bit_rate", 55, 27, 318, 100)),
    (
        "CCMSS,C,5,B1,C,B2,P,B3,I",
        "MSS21",
        named("testing mode band_1 branch_1 band_2 branch_2", True, 5, "B1", "C", "B2", "P")
        | named("band_3 branch_3", "B3", "I"),
    ),
    ("CCGPQ,GGA", "Query", named("requester target requested", "CC", "GP", "GGA")),
    ("CCBDQ,RMC,", "Query", named("requester target requested", "CC", "BD", "RMC")),
    ("PGRME,15.0,M,,", "Proprietary", named("address fields", "PGRME", ("15.0", "M", "", ""))),
    ("GNTHS,0.0,E", "THS", {"heading": 0, "mode": "E"}),
    (f"GPTRA,{A}", "TRA", ANGLES),
    (f"GNHPR,{A}", "HPR", ANGLES),
    (
        f"GPORI,{T},4,3.25,30.5,6.25,1,2,3",
        "ORI",
        named("status baseline heading pitch", 4, 3.25, 30.5, 6.25)
        | named("baseline_x baseline_y baseline_z time", 1, 2, 3, 3723.5),
    ),
    (f"GPNTR,{T},4,13.0,+12.0, -4.0,+3.0,0023", "NTR", {**FROM_BASE, "station": "0023"}),
    (
        f"GPATR,{T},4,13,12,-4,3,5,37.25,-76.5,",
        "ATR",
        named("heading_status heading pitch", 5, 37.25, -76.5) | FROM_BASE,
    ),
    (
        f"PTNL,AVR,{T},+37.25,Yaw,-76.5,Tilt,,,0.75,3,1.5,21",
        "AVR",
        named("heading pitch baseline status pdop satellites_used", 37.25, -76.5, 0.75, 3, 1.5, 21)
        | TIME,
    ),
    (
        f"PTNL,AVR,{T},+37.25,Yaw,,,-0.5,Roll,0.75,2,,",
        "AVR",
        named("heading roll baseline status", 37.25, -0.5, 0.75, 2) | TIME,
    ),
    (
        f"PASHR,{T},224.25,T,-01.25,+00.75,+00.50,0.1,0.2,0.3,2,1",
        "PASHR",
        named(PASHR + " imu_status", 224.25, -1.25, 0.75, 0.5, 0.1, 0.2, 0.3, 2, 1) | TIME,
    ),
    (f"{K},,", "KSXT", KSXT),
    (f"{K},,".replace("41.80", "4180"), "KSXT", KSXT),
    (f"{K},1.5,56,", "BynavKSXT", {**KSXT, "correction_age": 1.5, "base_satellites": 56}),
    (
        f"GPFPD,{W},1.75,{D},{V},-1.000,14,16,4B",
        "FPD",
        named("roll baseline satellites_used heading_satellites status", 1.75, -1, 14, 16, "4B")
        | WEEK
        | DEGREES
        | VELOCITY,
    ),
    (
        f"GPHPD,{W},292.0,{D},-492,567,-28,{V},0.01,0.02,0.03,1.8,16,20,5",
        "HPD",
        named("east north up status", -492, 567, -28, 5) | HPD | CHANGES,
    ),
    (f"GPHPD,{W},292.0,{D},{V},1.8,16,20,0B", "StarNetoHPD", {**HPD, "status": "0B"}),
    (f"GPHPD,{W},292.0,{D},{V},0.01,0.02,0.03,1.8,20,16", "UnicoreHPD", HPD | CHANGES),
    (
        f"GPCHC,{W},1.75,0.1,0.2,0.3,0.01,0.02,0.99,{D},{V},2.9,28,39,61,2,0102",
        "GPCHC",
        named("roll gyro_x gyro_y gyro_z", 1.75, 0.1, 0.2, 0.3)
        | named("acceleration_x acceleration_y acceleration_z speed", 0.01, 0.02, 0.99, 2.9)
        | named("satellites_used heading_satellites satellite_state system_state", 28, 39, 6, 1)
        | {"correction_age": 2, "warnings": 258, **WEEK, **DEGREES, **VELOCITY},
    ),
    (
        f'#BESTPOSA,{H},-28.25,112.75,79.5,-17.0,WGS84,1.25,1.5,2.25,"a,b",2.5,0.02,28,27,26,25,0,'
        "06,30,13",
        "BESTPOSA",
        named("latitude longitude altitude geoid_separation", -28.25, 112.75, 79.5, -17)
        | named("datum latitude_sigma longitude_sigma height_sigma", "WGS84", 1.25, 1.5, 2.25)
        | named("station correction_age solution_age satellites_tracked", "a,b", 2.5, 0.02, 28)
        | named("satellites_used satellites_l1 satellites_multi_frequency", 27, 26, 25)
        | named("extended_status galileo_beidou_signals gps_glonass_signals", 6, 48, 19)
        | {"reserved": "0", **HEADER, **SOLUTION},
    ),
    (
        f"#PSRVELA,{H},0.25,1.0,0.5,354.5,-0.75,0.0",
        "PSRVELA",
        named("latency correction_age speed course velocity_up", 0.25, 1, 0.5, 354.5, -0.75)
        | {"reserved": "0.0", **HEADER, **SOLUTION},
    ),
    (f"#HEADINGA,{H},{L}", "HEADINGA", HEADER | HEADING),
    (
        f"#UNIHEADINGA,95,GPS,FINE,2415,73711250,1,0,18,13;SOL_COMPUTED,NARROW_INT,{L}",
        "UNIHEADINGA",
        named("idle time_system time_status week seconds", 95, "GPS", "FINE", 2415, 73711.25)
        | named("version header_reserved leap_seconds output_delay", "1", "0", 18, 13)
        | HEADING,
    ),
    ("CCLPM,0", "LPM", {"power_saving": True}),
    (
        "BDZTI,,,1,0,1,0,85,0630",
        "ZTI",
        named("antenna_fault channel_fault external_power charging", True, False, True, True)
        | named("battery battery_time", 85, 390),
    ),
    (
        "BDZTI,0,1,0,1,0,",
        "ZTI",
        named(
            "module_states antenna_fault channel_fault external_power", (0, 1), False, True, False
        ),
    ),
    (
        "BDSBX,厂家,T1,1.10,2.1,2.0,0042,0412345",
        "SBX",
        named("supplier model firmware protocol icd", "厂家", "T1", "1.10", "2.1", "2.0")
        | named("serial_number card", "0042", 412345),
    ),
    ("CCECS,S,10,A", "ECS", named("band channel branch", "S", 10, "A")),
    (
        "BDECT,07,B2,12,Q,0E2F",
        "ECT",
        named("satellite band channel branch frame", 7, "B2", 12, "Q", "0E2F"),
    ),
    (
        "BDTCS,B3,Q,3,01,,03,,,,,,,,,",
        "TCS",
        named("band branch action satellites", "B3", "Q", 3, (1, None, 3)),
    ),
    (
        "BDIDV,2,1,05,WD,1.268,2000,-110.5",
        "IDV",
        named("total number count sources", 2, 1, 5, (("WD", 1.268, 2000, -110.5),)),
    ),
    (
        "CCPRD,L1,Z,S,E,,,,,,,,,,S,00.5",
        "PRD",
        named("band ranging channels interval", "L1", "Z", (True, False, *[None] * 9, True), 0.5),
    ),
    (
        "BDPRO,07,B1,12,C,0005,604799,36000000.5,-12.5,0.001",
        "PRO",
        named("satellite band channel ranging frame seconds", 7, "B1", 12, "C", 5, 604799)
        | named("pseudorange carrier_phase clock_offset", 36000000.5, -12.5, 0.001),
    ),
    ("BDSCS,00012345", "SCS", {"time_difference": "00012345"}),
]


def filled(record):
    values = {name: getattr(record, name) for name, _ in declared_fields(type(record))}
    return {name: value for name, value in values.items() if value not in (None, ())}


@pytest.mark.parametrize(("body", "name", "fields"), CASES, ids=[case[1] for case in CASES])
def test_field_values(body, name, fields):
    record = decoded(body)
    assert (type(record).__name__, filled(record)) == (name, fields)
    assert decoded(type(record)(talker=record.talker, **fields).encode()) == record


@pytest.mark.parametrize(
    ("first", "suffix"),
    [
        (f"GNGGA,{T},{P},1,28,0.6,64.25,M,8.5,M,,", "H"),
        (f"GNGLL,{P},{T},A,A", "H"),
        (f"GNGNS,{T},{P},AAN,28,0.6,64.25,8.5,,", "H"),
        (f"GNGRS,{T},1,0.5,,,,,,,,,,,,4,1", "H"),
        ("GNGSA,A,3,07,10,,,,,,,,,,,1.9,1.1,1.5,4", "H"),
        (f"GNGST,{T},0.45,0.02,0.01,127.5,0.010,0.011,0.019", "H"),
        ("GBGSV,3,3,09,02,32,224,39,B", "H"),
        (f"GNRMC,{T},A,{P},0.5,99.7,311221,6.9,W,D,V", "H"),
        ("GNVTG,113.125,T,120.0,M,0.5,N,0.9,K,D", "H"),
        ("GNTHS,88.25,T", "2"),
        (f"GNHPR,{A}", "2"),
        (f"GNTRA,{A}", "2"),
    ],
)
def test_a_second_antenna_has_the_same_fields_under_another_type(first, suffix):
    own, second = decoded(first), decoded(first.replace(",", suffix + ",", 1))
    assert second.as_dict() == own.as_dict() | {"type": own.type + suffix}
    assert not isinstance(second, type(own) | GGA | RMC)


def test_a_time_of_minus_one_is_not_known():
    assert decoded("GNHPR2,-00001.00,088.3640,-00.0873,000.0000,4,32,0.00,0401").time is None


@pytest.mark.parametrize("body", ["PASHR,ATT,1,2,3,4,5,6,7,8,9", "PTNL,VHD,1,2", "CCGPQ,1,2,3"])
def test_another_sentence_under_a_known_address_is_unknown(body):
    assert decoded(body).type == "unknown"


@pytest.mark.parametrize(
    ("record", "line"),
    [
        (Query(requester="CC", target="GP", requested="GGA"), b"$CCGPQ,GGA*2B\r\n"),
        (Proprietary(address="PGRME", fields=("15.0", "M")), nmea("PGRME,15.0,M")),
        (
            ZTG(time=0, remaining=108001.25, destination="A,B"),
            nmea("GNZTG,000000.00,300001.25,A^2CB"),
        ),
        (
            PJK(date=datetime.date(2017, 11, 2), height_datum="EHT", height=63.5),
            nmea("PTNL,PJK,,110217,,N,,E,,,,EHT+63.5,M"),
        ),
        (BDA(total=1, number=1, prn=5, week=9, raw=("1", "x")), nmea("BDBDA,1,1,05,9,1,x")),
        (
            HEADINGA(port="COM1", version="1", solution_type="NONE", station='#"'),
            with_crc('HEADINGA,COM1,,,,,,,,1;,NONE,,,,,,,"^23^22",,,,,,,,'),
        ),
    ],
)
def test_encoding(record, line):
    assert record.encode() == line


@pytest.mark.parametrize(
    "body",
    [
        ksxt(place="30.5,114.25"),  # latitude first
        ksxt(place="114.25,nan"),
        ksxt(height="1e400"),
        ksxt().replace("20250615", "20251315"),
        ksxt().replace("20250615081500.00", "081500.00"),
        ksxt().replace(",,,,", ",,"),  # the XOR of two commas is 0
        f"GPHPD,{W},292.0,{D},,{V},0.01,0.02,0.03,1.8,16,20,5",
        f"GPFPD,1975,604801,296.5,-7.5,1.75,{D},{V},1,14,16,1",
        f"PASHR,{T},224.25,M,0,0,0,0.1,0.2,0.3,2",
        f"PTNL,PJK,{T},161117,1,N,2,E,3,30,0.5,EHT+1,M",  # day first
        headinga(sigmas="-0.2,0.4"),
        headinga().replace("COM1,0,50.0", "COM1,0,0,0"),
        headinga().replace('"999"', '"999'),
        "GPDTM,999,,0.08,E,0.07,W,0,W84",
        "BDIDV,1,1,01,WD,1.268",
    ],
)
def test_an_impossible_value_is_damage(body):
    parser = Parser()
    assert (parser.feed(wire(body)), parser.damage) == ([], {Cause.BAD_FIELD: 1})


@pytest.mark.parametrize(
    "record",
    [
        Query(requester="CC", requested="GGA"),
        Proprietary(address="GPGGA"),
        Proprietary(address="PABC", fields=("1*00\r\n$CCZHS",)),
        Encapsulated(address="AIVDM", payload="X"),
        THS(heading=400.0),
        GRS(residuals=(1.0,) * 13),
        ZTG(remaining=360_000.0),
        GPCHC(satellite_state=4),
        HEADINGA(port="COM1", time_system="GPS"),
    ],
)
def test_an_impossible_value_is_not_encoded(record):
    with pytest.raises(ValueError):
        record.encode()

"""Which satellite a number means, under each receiver's numbering."""

import pytest

from support.lines import gga
from support.solved import only


def gsv(talker, *numbers, signal=""):
    views = "".join(f",{number},40,100,{30 + index}" for index, number in enumerate(numbers))
    return f"{talker}GSV,1,1,{len(numbers):02d}{views}{signal and ','}{signal}"


def gsa(talker, *numbers, last=""):
    places = ",".join([*map(str, numbers), *[""] * (12 - len(numbers))])
    return f"{talker}GSA,A,3,{places},2.0,1.0,1.7{last and ','}{last}"


def sky(*lines, **settings):
    return only(gga(), *lines, **settings)["satellites"]


def used(*lines):
    return {(each["system"], each["prn"]) for each in sky(*lines) if each["used"]}


@pytest.mark.parametrize(
    ("talker", "number", "settings", "system", "prn"),
    [
        *(("GP", 1, {}, "gps", 1), ("GP", 32, {}, "gps", 32)),
        *(("GP", 33, {}, "sbas", 120), ("GP", 64, {}, "sbas", 151), ("GL", 40, {}, "glonass", 3)),
        *(("GA", 37, {}, "sbas", 124), ("GP", 131, {}, "sbas", 131), ("GP", 158, {}, "sbas", 158)),
        *(("GL", 65, {}, "glonass", 1), ("GP", 88, {}, "glonass", 24), ("GL", 7, {}, "glonass", 7)),
        *(("GA", 36, {}, "galileo", 36), ("GP", 305, {}, "galileo", 5)),
        *(("GA", 127, {}, "galileo", 27), ("GP", 105, {}, "galileo", 5)),
        *(("BD", 33, {}, "beidou", 33), ("GB", 63, {}, "beidou", 63), ("BD", 207, {}, "beidou", 7)),
        *(("GP", 214, {}, "beidou", 14), ("GN", 430, {}, "beidou", 30)),
        *(("BD", 141, {}, "beidou", 1), ("BD", 161, {}, "beidou", 1)),
        ("BD", 161, {"beidou_offset": 140}, "beidou", 21),
        ("BD", 205, {"beidou_offset": 160}, "beidou", 45),
        ("GN", 145, {"beidou_offset": 140}, "beidou", 5),
        ("GN", 57, {"beidou_offset": 50}, "beidou", 7),
        ("GP", 57, {"beidou_offset": 50}, "sbas", 144),
        *(("GQ", 2, {}, "qzss", 2), ("QZ", 2, {}, "qzss", 2), ("GP", 194, {}, "qzss", 2)),
        ("GP", 34, {"receiver": "casic"}, "qzss", 2),
        ("BD", 34, {"receiver": "casic"}, "beidou", 34),
        *(("GI", 5, {}, "navic", 5), ("GP", 700, {}, "unknown", 700)),
    ],
)
def test_system_and_prn(talker, number, settings, system, prn):
    (satellite,) = sky(gsv(talker, number), gsa(talker, number), **settings)
    assert [satellite[key] for key in ("system", "prn", "number", "used")] == [
        *(system, prn, number, True)
    ]


def test_the_system_id_goes_before_the_talker():
    lines = [gsv("PQ", 12, signal="0,4"), gsv("GP", 12), gsa("GP", 12, last="4")]
    assert used(*lines) == {("beidou", 12)}


@pytest.mark.parametrize(
    ("table", "names"), [("nmea411", ["B1I", "B2a", "B2I"]), ("bd410004", ["B1I", "B3I", "B2I"])]
)
def test_one_entry_has_all_the_signals_of_a_satellite(table, names):
    lines = [gsv("GB", 7, signal="1"), gsv("GB", 9, 7, signal="5"), gsv("BD", 207, signal="B")]
    first, second = sky(*lines, beidou_signals=table)
    assert [(each["name"], each["cn0"]) for each in first["signals"]] == [
        *zip(names, [30, 31, 30], strict=True)
    ]
    assert (first["prn"], second["prn"], first["used"]) == (7, 9, None)


@pytest.mark.parametrize(
    "lists",
    [
        [gsa("GN", 5, 7, last="1"), gsa("GN", 7, 10, last="4")],
        [gsa("GP", 5, 7, last="0.9"), gsa("BD", 7, 10, last="0.9")],
        [gsa("GN", 5, 7), gsa("GN", 207, 210)],
        [gsa("GN", 5, 7), gsa("GN", 7, 10)],
        [gsa("GN", 7, 10, 45, 47, last="0.9")],
    ],
    ids=["system ids", "talkers", "offset", "no system named", "protocol 2.1"],
)
def test_used_goes_by_system(lists):
    in_view = [gsv("GP", 5, 7, 10), gsv("BD", 5, 7, 10)]
    assert used(*lists, *in_view) == {("gps", 5), ("gps", 7), ("beidou", 7), ("beidou", 10)}
    assert len(sky(*lists, *in_view)) == 6

"""Where a log cannot show whether HDT leads or trails, the commands say which they took."""

import json

import pytest

from bd_gnss_driver.cli.main import main
from support.lines import gga, hdt, nmea, rmc


def cycles(numbers, *, leads):
    return b"".join(
        nmea(hdt(n), gga(n), rmc(n)) if leads else nmea(gga(n), rmc(n), hdt(n)) for n in numbers
    )


LEADING, TRAILING = cycles(range(6), leads=True), cycles(range(6), leads=False)


@pytest.fixture
def decode(tmp_path, capsys):
    def run(log, *options):
        (tmp_path / "log").write_bytes(log)
        assert main(["decode", "--solutions", str(tmp_path / "log"), *options]) == 0
        output, errors = capsys.readouterr()
        rows = map(json.loads, output.splitlines())
        return [row["heading"] for row in rows if row["latitude"]], errors

    return run


@pytest.mark.parametrize(
    "log", [LEADING, TRAILING, nmea(*(b for n in range(6) for b in (gga(n), hdt(n), rmc(n))))]
)
def test_whole_cycles_need_no_assumption(decode, log):
    assert decode(log) == (list(range(6)), "")


@pytest.mark.parametrize(
    "log",
    [LEADING[len(nmea(hdt(0))) :], LEADING + nmea(hdt(6)), LEADING + nmea(hdt(6))[:9]],
    ids=["no first line", "one more line", "a cut last line"],
)
def test_an_open_order_is_named_and_can_be_overruled(decode, log):
    headings, errors = decode(log)
    assert headings[1:5] == [2, 3, 4, 5]
    assert "HDT begins or ends" in errors and "taken to end" in errors
    assert "--cycle-start HDT" in errors
    headings, errors = decode(log, "--cycle-start", "HDT")
    assert headings[1:] == [1, 2, 3, 4, 5] and "HDT begins or ends" not in errors


def test_the_assumption_of_a_leader_can_be_overruled_too(decode):
    log = nmea(hdt(359)) + TRAILING + nmea(gga(6), rmc(6))
    assert decode(log)[0][:3] == [359, 0, 1]
    assert decode(log, "--cycle-start", "GGA")[0][:3] == [0, 1, 2]


@pytest.mark.parametrize("leads", [False, True])
def test_two_receivers_that_differ_are_noticed(decode, leads):
    log = cycles(range(6), leads=leads) + cycles(range(100, 106), leads=not leads)
    assert "HDT begins or ends" in decode(log)[1]


def test_a_name_that_is_no_sentence_is_refused(capsys):
    with pytest.raises(SystemExit):
        main(["decode", "--cycle-start", "GNHDT"])
    assert "without its talker, such as HDT" in capsys.readouterr().err

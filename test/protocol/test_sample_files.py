"""The specifications' printed examples, and lines that real devices sent."""

from functools import reduce
from operator import xor

import pytest

from bd_gnss_driver.protocol import Cause, Parser
from support.lines import with_crc

UNLISTED = ("$PGRME,", "$PTNL,GGK,", "$PTNL,VHD,")


@pytest.fixture
def rows(captures):
    def read(name):
        path = captures.parent / "samples" / name
        if not path.exists():
            pytest.skip(f"{name} is not beside the captures")
        return [row.split("\t") for row in path.read_text(encoding="utf-8").splitlines()[1:]]

    return read


def checksum_holds(line):
    body, _, stated = line[1:].rpartition("*")
    if len(stated) == 8:
        return with_crc(body, line[0]).decode().rstrip().lower() == line.lower()
    summed = line[0] + body if body.startswith("command") else body
    return f"{reduce(xor, summed.encode('gbk')):02X}" == stated.upper()


def assert_known(lines, least):
    lines = [line for line in lines if not line.startswith(UNLISTED)]
    assert len(lines) >= least
    for line in lines:
        damage = []
        records = Parser(on_damage=damage.append).feed(line.encode("gbk") + b"\r\n")
        assert len(records) == 1, damage
        assert records[0].type != "unknown", line
        assert Parser().feed(records[0].encode()) == records, line


def test_every_intact_or_repaired_example(rows):
    examples = rows("spec-examples.tsv")
    assert_known((mended or line for _, line, ok, mended in examples if mended or ok == "true"), 80)


def test_an_example_with_a_wrong_checksum_gives_nothing(rows):
    damaged = [line for _, line, ok, _ in rows("spec-examples.tsv") if ok == "false"]
    assert len(damaged) > 30
    for line in damaged:
        assert Parser().feed(line.encode() + b"\r\n") == [], line


def test_every_line_of_protocol_21_and_bds3(rows):
    lines = rows("rdss-lines.tsv")
    assert_known((line for line, meaning in lines if not meaning.startswith("[vendor]")), 75)


def test_every_precision_line_whose_checksum_holds(rows):
    lines = [line for line, _ in rows("precision-lines.tsv")]
    assert_known(filter(checksum_holds, lines), 70)


def test_real_receivers_break_none_of_the_declared_limits(captures):
    refused = []
    for log in sorted((captures / "gpsd").glob("*.log")):
        Parser(on_damage=refused.append).feed(log.read_bytes())
    assert [each for each in refused if each.cause is Cause.BAD_FIELD] == []

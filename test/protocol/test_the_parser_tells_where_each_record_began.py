import pytest

from bd_gnss_driver.protocol import Parser
from support.faulty_lines import BROKEN_FRAME
from support.lines import gga, hdt, nmea
from support.solved import bestposa, wire

STREAM = b"noise" + nmea(gga(0), hdt(1)) + b"$GNGGA,cut" + wire(bestposa()) + nmea(gga(1))


@pytest.mark.parametrize("size", [1, 7, 1000])
def test_in_any_pieces(size):
    parser = Parser()
    pieces = (STREAM[at : at + size] for at in range(0, len(STREAM), size))
    found = [(parser.began_at, record.wire) for each in pieces for record in parser.scan(each)]
    assert len(found) == 4
    assert [place for place, _ in found] == [STREAM.index(line) for _, line in found]


def test_behind_a_frame_that_breaks_off():
    parser = Parser()
    assert parser.feed(b"xy" + BROKEN_FRAME + nmea(gga(0))) == []
    assert [parser.began_at for _ in parser.scan_behind_frame()] == [2 + len(BROKEN_FRAME)]

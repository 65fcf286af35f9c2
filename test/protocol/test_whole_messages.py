"""Messages in several sentences come whole or not at all."""

import itertools

import pytest

from bd_gnss_driver.protocol import Parser
from bd_gnss_driver.protocol.messages import MessageJoiner, Payload, Route, Text
from bd_gnss_driver.protocol.sentences.forms import Encapsulated, six_bit
from support.lines import gga, nmea

TEXT = ["GPTXT,03,01,25,DR MODE ^2D ", "GPTXT,03,02,25,127.5^F8, ", "GPTXT,,03,,ANTENNA^21"]


def encapsulated(*bodies):
    return nmea(*bodies).replace(b"$", b"!")


def messages(data):
    joiner = MessageJoiner()
    joined = map(joiner.add, Parser(on_damage=joiner.interrupt).scan(data))
    return [message for message in joined if message is not None]


def test_text_with_escapes_and_fields_left_out():
    assert messages(nmea(*TEXT)) == [Text("GP", 25, "DR MODE - 127.5\xf8, ANTENNA!")]


def test_a_route():
    data = nmea("GPRTE,2,1,w,HOME,A,B", "GPRTE,2,2,,,C", "GPRTE,1,1,C,OUT,D")
    assert messages(data) == [
        Route("GP", "HOME", False, ("A", "B", "C")),
        Route("GP", "OUT", True, ("D",)),
    ]


def test_six_bit_characters_by_the_standards_table():
    data = encapsulated("AIVDM,2,1,7,B,1W,0", "AIVDM,2,2,7,B,`rw,2")
    bits = "000001" + "100111" + "101000" + "111010" + "1111"
    assert messages(data) == [Payload("AIVDM", ("B",), bits)]
    assert six_bit(bits) == ("1W`rt", 2)


def test_the_fields_of_an_encapsulated_sentence():
    line = encapsulated("AIVDM,2,1,7,B,,1W,3")
    record = Encapsulated(
        address="AIVDM",
        total=2,
        number=1,
        message_id=7,
        parameters=("B", ""),
        payload="1W",
        fill_bits=3,
    )
    assert (Parser().feed(line), record.encode()) == ([record], line)


@pytest.mark.parametrize("length", [1, 2, 3, 4])
def test_no_other_order_of_the_parts_gives_a_message(length):
    for order in itertools.product(range(3), repeat=length):
        whole = "012" in "".join(map(str, order))
        assert len(messages(nmea(*(TEXT[index] for index in order)))) == whole, order


@pytest.mark.parametrize(
    "data",
    [
        nmea(TEXT[0], gga(), *TEXT[1:]),
        nmea(TEXT[0]) + b"$GPTXT,03,02,25,lost*00\r\n" + nmea(*TEXT[1:]),
        nmea(TEXT[0], TEXT[1].replace(",25,", ",26,"), TEXT[2]),
        nmea(TEXT[0], TEXT[1].replace("GP", "BD"), TEXT[2]),
        nmea("GPRTE,2,1,c,HOME,A", "GPRTE,2,2,c,OUT,B"),
        encapsulated("AIVDM,2,1,7,B,1W,0", "AIVDM,2,2,8,B,1W,0"),
    ],
    ids=["interrupted", "damaged", "other text", "other talker", "other route", "other id"],
)
def test_parts_that_may_not_belong_together(data):
    assert messages(data + nmea("GPTXT,01,01,02,next")) == [Text("GP", 2, "next")]

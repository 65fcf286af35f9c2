"""What must hold for every declaration, whoever adds it."""

import json
import random
import runpy
from pathlib import Path

import pytest

from bd_gnss_driver.navigation import solutions
from bd_gnss_driver.navigation.observers import OBSERVERS
from bd_gnss_driver.protocol import Parser
from bd_gnss_driver.protocol.checksums import frame
from bd_gnss_driver.protocol.declaration import DECLARED, declared_fields

LAYOUTS = [cls for layouts in DECLARED.values() for cls in layouts]
DOCS = Path(__file__).parents[2] / "docs"
every_layout = pytest.mark.parametrize("cls", LAYOUTS, ids=lambda cls: cls.__name__)

WORDS = ["", "0", "1", "-1", "00", "+7", "0.0", "1e-7", "nan", "FF", "a^2Cb", "^5E", "x y", '"q"']


def other_text(text, draw):
    """Mostly of the same form as `text`, so that the line still decodes."""
    roll = draw.random()
    if roll < 0.55 and any(map(str.isdigit, text)):
        changed = (draw.choice("0123456789") if draw.random() < 0.4 else each for each in text)
        text = "".join(
            new if old.isdigit() else old for old, new in zip(text, changed, strict=True)
        )
        return text + str(draw.randrange(10**6)) if "." in text and roll < 0.2 else text
    if roll < 0.65:
        return f"{draw.uniform(-200, 400):.{draw.randrange(7)}f}"
    if roll < 0.8:
        return draw.choice("ACDEILMNQRSVWYZ0123")
    return draw.choice(["", draw.choice(WORDS)])


def variants(cls, count):
    """Records decoded from the sample with some of its fields changed."""
    draw = random.Random(cls.__name__)
    layout = cls.layout
    address, *sample = layout.sample[1:].rpartition("*")[0].split(",")
    texts = sample
    for _ in range(count):
        changed = list(draw.choice([sample, texts, texts]))
        if changed:
            index = draw.randrange(len(changed))
            changed[index] = other_text(draw.choice([sample[index], changed[index]]), draw)
        body = ",".join([address, *changed]).encode("gbk")
        for record in Parser().feed(frame(body, layout.start.encode(), layout.checksum)):
            if record.__class__ is cls:
                texts = changed
                yield record


@every_layout
def test_the_sample_decodes_to_its_own_layout(cls):
    damage = []
    records = Parser(on_damage=damage.append).feed(cls.layout.sample.encode("gbk") + b"\r\n")
    assert ([record.__class__ for record in records], damage) == ([cls], [])


@every_layout
def test_encoding_then_decoding_returns_the_record(cls):
    records = set(variants(cls, 300))
    for record in records:
        assert Parser().feed(record.encode()) == [record], record.wire
    # Otherwise the changes were all refused, and nothing has been shown.
    assert len(records) > 1 or not list(declared_fields(cls))


def test_any_mix_of_odd_sentences_gives_finite_solutions():
    lines = [
        record.encode() for cls in LAYOUTS if cls in OBSERVERS for record in variants(cls, 150)
    ]
    random.Random(1).shuffle(lines)
    found = list(solutions(lines))
    json.dumps([each.as_dict() for each in found], allow_nan=False)
    fixes = [each.fix for each in found if each.fix and each.fix.latitude is not None]
    assert len(fixes) > 10
    for fix in fixes:
        assert abs(fix.latitude) <= 90 and abs(fix.longitude) <= 180
        assert all(0 < variance < 1e30 for variance in fix.covariance[:3])


@pytest.mark.parametrize(
    "names",
    [
        "AAM ALM BDA BEC BOD BWC BWR BWW DHV DTM GAA GBS GFA GGA GLL GMP GNS GRS GSA GST GSV MLA "
        "MSK MSS RMB RMC RTE TLL TXT VTG WCV WNC WPL XTE ZDA ZFO ZTG",
        "ATR BESTPOSA DOP FPD GSI HDT HPD HEADINGA NTR ORI PASHR PSRVELA PTNL,AVR PTNL,PJK TRA "
        "KSXT",
        "ALF APL COM GLS IHI IHO LPM ZBS ZTI ECS ECT TCS IDV PRD PRO RIS RMO SCS SBX",
        "BSI BSS CXA DSA DWA DWR FKI GXM ICA ICI ICZ JMS KLS KLT LZM HZR TXA TXR WAA WBA ZHS",
        "ICR ICP TCQ TCI PWI THS HPR UNIHEADINGA GPCHC",
    ],
    ids=["bd410004", "dual-antenna", "rnss", "rdss", "others"],
)
def test_every_sentence_of_the_specifications_is_declared(names):
    assert set(names.split()) <= {cls.type for cls in LAYOUTS}


def test_the_reference_is_current():
    made = runpy.run_path(str(DOCS / "make_sentences.py"))["reference"]()
    current = (DOCS / "sentences.md").read_text(encoding="utf-8") == made
    assert current, "run: python docs/make_sentences.py > docs/sentences.md"
    assert all(cls.layout.sample in made for cls in LAYOUTS)

import subprocess
import sys

# A declaration lasts for the whole process, so this runs in one of its own.
PROGRAM = """
from bd_gnss_driver.protocol import Parser, Sentence, fields
from bd_gnss_driver.protocol.declaration import sentence

line, parser = b"$PXYZ,7*10\\r\\n", Parser()
print(*(record.type for record in parser.feed(line * 2)))

@sentence("PXYZ", sample="$PXYZ,7*10", least=1, talker=None)
class PXYZ(Sentence):
    count: int | None = fields.integer("a count")

print(*(record.count for each in (parser, Parser()) for record in each.feed(line)))
"""


def test_a_sentence_declared_after_its_address_was_parsed_is_decoded():
    done = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True)
    assert done.stdout.split() == ["unknown", "unknown", "7", "7"], done.stderr

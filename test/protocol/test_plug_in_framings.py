"""What a maker's own files can do. Each case needs a process that has loaded nothing yet."""

import subprocess
import sys

from support import frames, maker_frames
from support.lines import gga, nmea


def run(program):
    return subprocess.check_output([sys.executable, "-c", program], text=True).split()


def test_a_makers_files_are_loaded_at_its_first_intact_frame():
    damaged = maker_frames.pvt()[:-1] + b"\0"
    streams = [nmea(gga()) + damaged, maker_frames.pvt(), maker_frames.pvt_geodetic()]
    assert run(f"""
import sys
from bd_gnss_driver.navigation import solutions
for stream in {streams!r}:
    (solution,) = solutions([stream])
    makers = [x.rpartition(".")[2] for x in sys.modules if ".sentences." in x or ".observers." in x]
    print(solution.fix.height, "ublox" in makers, "septentrio" in makers)
""") == ["40.0", "False", "False", "40.0", "True", "False", "40.0", "True", "True"]


def test_a_declared_framing_wins_over_the_skipping_of_foreign_frames():
    frame = frames.rtcm_1005(bytes(17))
    assert run(f"""
from bd_gnss_driver.protocol import Parser
from bd_gnss_driver.protocol.declaration import FRAMINGS, Framing, UnknownFrame
parser = Parser()
print(len(parser.feed({frame!r})))
FRAMINGS.append(Framing(b"\\xd3", 99, lambda _: {len(frame)}, lambda x: UnknownFrame.of("ours", x)))
print(parser.feed({frame!r})[0].address, parser.foreign["RTCM"])
""") == ["0", "ours", "1"]

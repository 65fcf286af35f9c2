"""What the simulated consumer modules share."""

from collections.abc import Container, Iterator
from dataclasses import dataclass

from ...navigation._model.numbering import System
from ...protocol.sentences.notices import TXT
from ..commanded import Commanded, CommandOptions
from ..nmea import NMEA
from ..receiver import Measurement
from ..scenario import one_of, option

BAUDS = (4800, 9600, 19200, 38400, 57600, 115200)
ONE_ANTENNA = {name: speaker for name, speaker in NMEA.items() if name != "HDT"}


@dataclass(frozen=True)
class ModuleOptions(CommandOptions):
    antenna: str = option("ok", one_of("ok", "open", "short"), "ok, open or short, as TXT says it")


def antenna(talker: str, state: str, _measured: Measurement) -> Iterator[TXT]:
    yield TXT(talker=talker, total=1, number=1, text_id=1, text=f"ANTENNA {state.upper()}")


class Module(Commanded):
    def set_interval(self, text: str, allowed: Container[int]) -> None:
        if int(text) not in allowed:
            raise ValueError(text)
        self.device.rate = 1000 / int(text)

    def choose_all(self, names: tuple[str, ...], fields: list[str]) -> None:
        chosen = [(name, int(text)) for name, text in zip(names, fields, strict=False) if text]
        for name, every in chosen:
            self.choose(name, every)

    def set_systems(self, systems: set[System]) -> None:
        if not systems:
            raise ValueError("no system")
        self.device.systems = systems

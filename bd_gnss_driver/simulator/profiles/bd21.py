"""The commands of protocol 2.1 that do not concern RDSS."""

from functools import partial

from ...navigation._model.numbering import System
from ...protocol.checksums import frame
from ...protocol.fields import write_time
from ..commanded import Commanded, CommandOptions
from ..device import Device
from ..fitting import Fitting

_BAUDS = (4800, 9600, 19200, 38400, 115200)
_RDSS_OUTPUT = ("BSI", "PWI", "TXR")
_MODES = {"1": {System.BEIDOU}, "2": {System.BEIDOU}, "4": {System.GPS}}
_MODES["5"] = {System.BEIDOU, System.GPS}
# These are acknowledged and change nothing.
_TAKEN = ("AAM", "ALF", "ALM", "APL", "ECS", "LPM", "PRD", "TCS", "ZBS", "ZDA")


class Terminal(Commanded):
    def __init__(self, profile: str, device: Device, options: CommandOptions) -> None:
        super().__init__(device, options)
        self._is_bd3 = profile == "bd3"

    def answer(self, address: str, fields: list[str]) -> bytes:
        name, first = address[2:], fields[0] if fields else ""
        if len(name) == 3 and name.endswith("Q") and first in self.device.speakers:
            return self.device.say(first)
        if name not in ("RMO", "COM", "RIS", "GLS", "MSS", *_TAKEN):
            return b""
        if name == "RMO" and first in _RDSS_OUTPUT:
            return b""
        output: list[bytes] = []
        done = self.attempt(partial(self._obey, name, fields, output))
        named = first if name == "RMO" and first.isalnum() and fields[1:2] < ["3"] else name
        return self._feedback(named, done) + b"".join(output)

    def _obey(self, name: str, fields: list[str], output: list[bytes]) -> None:
        if name == "COM":
            self.set_baud(fields[0], _BAUDS)
        elif name == "RIS":
            self.restart("hot")
        elif name == "GLS":
            self.restart({"0": "hot", "1": "warm", "2": "cold"}[fields[9]])
        elif name == "MSS" and fields[0] == "Z":
            self.device.systems = {*_MODES[fields[1]]}
        elif name == "RMO":
            self._set_output(*[*fields, ""][:3], output=output)

    def _set_output(self, *fields: str, output: list[bytes]) -> None:
        target, mode, period = fields
        if mode == "1":
            self.choose(target, 0)
        elif mode == "2" and float(period or 1) == 0:
            output.append(self.device.say(target))
        elif mode == "2":
            self.set_period(target, float(period or 1))
        elif mode == "3":
            self.device.sentences = []
        elif mode == "4":
            for name in self.device.profile.sentences:
                self.set_period(name, float(period or 1))
        else:
            raise ValueError(mode)

    def _feedback(self, name: str, done: bool) -> bytes:
        verdict = "Y" if done else "N"
        if not self._is_bd3:
            return frame(f"BDFKI,{name},{verdict},Y,0,0000".encode("latin-1"))
        latest = self.device.latest
        clock = write_time(latest.utc.time_of_day if latest else 0.0)[:6]
        return frame(f"BDFKI,{clock},{name},{verdict},0,0".encode("latin-1"))


FITTINGS = [Fitting(("bd21", "bd3"), CommandOptions, Terminal)]

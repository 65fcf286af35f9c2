"""`raw_observations`: turns on what post-processing needs, and says whether the line carries it."""

from ....control.conversation import Conversation
from ....terminal.configuration import Configuration
from ....terminal.dialects import Dialect
from ....terminal.outcome import Outcome
from ...feature import OK, WARN, Health
from .role import Role

_BITS_A_BYTE = 10


class RawObservations(Role):
    name = "raw"
    _needed = 0.0
    """Baud, for all of the receiver's output."""

    def set_up(self, talk: Conversation, dialect: Dialect, present: Configuration) -> Outcome:
        each_epoch, each_second = dialect.raw_sizes
        present = present.over(Configuration(rate_hz=1))
        raw = (each_epoch * present.rate_hz + each_second) * _BITS_A_BYTE
        self._needed = raw + present.baud_needed(dialect.at_imu_rate)
        if overload := self._overload():
            self.driver.log.warning(f"{overload}.")
        return self.configurator.apply(talk, dialect.raw_output(present))

    def _overload(self) -> str | None:
        baud = self.driver.link.transport.baud
        if not baud or self._needed <= baud:
            return None
        return (
            f"With raw observations the output needs about {self._needed:.0f} baud and will not "
            f"fit {baud}. Raise receiver_baud, or lower rate_hz"
        )

    def health(self) -> list[Health]:
        problem = self.failure or self._overload()
        if not (problem or self.is_set_up):
            problem = "Setting the receiver up"
        values = {"baud needed": round(self._needed) or None}
        return [Health("raw observations", WARN if problem else OK, problem or "OK", values)]

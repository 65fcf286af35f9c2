"""The time of a protocol 2.1 terminal. While unlocked it counts from 2006, and is ignored."""

from ...protocol.sentences.rdss_positions import TerminalZDA
from .._model import epoch as slot
from .._model.epoch import Epoch
from .._model.settings import Settings
from .._model.timescales import Utc
from .registry import observes
from .standard import ZDA_RANK


def _locked_time(zda: TerminalZDA, _settings: Settings) -> float | None:
    return zda.time if zda.locked else None


@observes(TerminalZDA, time_of=_locked_time, time_is_loose=True)
def observe_terminal_zda(zda: TerminalZDA, epoch: Epoch, _settings: Settings) -> None:
    if zda.locked and zda.date is not None and zda.time is not None:
        epoch.offer(slot.DATE, ZDA_RANK, Utc.on(zda.date, zda.time))

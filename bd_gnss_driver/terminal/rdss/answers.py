"""What the FKI of either generation says about a request."""

from typing import NamedTuple

from ...protocol.sentences.rdss_bds3 import Bds3FKI
from ...protocol.sentences.rdss_messages import FKI
from .model import Inhibit

MESSAGE = "TXA"
# Some units answer a TXA as TCQ, and the specification prints DWA as DWT.
_SAME_AS = {"TCQ": MESSAGE, "DWT": "DWA"}
TRANSMITTING = {MESSAGE, "DWA", "WAA", "WBA", "CXA", "DSA", "KLS", "KLT"}
_INHIBITS = {1: Inhibit.SYSTEM, 2: Inhibit.BATTERY, 3: Inhibit.RADIO_SILENCE, 4: Inhibit.NO_BEAM}
_BDS3_INHIBITS = {
    2: Inhibit.SYSTEM,
    3: Inhibit.RADIO_SILENCE,
    4: Inhibit.NO_BEAM,
    5: Inhibit.NO_CARD,
}
_BDS3_TOO_EARLY = 1
_BDS3_FAILURES = {6: "the card is not permitted to", 11: "it found a wrong checksum"}


class Answer(NamedTuple):
    command: str
    transmitted: bool = False
    wait: float | None = None
    """Set if the request came too early."""
    inhibit: Inhibit = Inhibit.NONE
    reason: str = ""


def family(command: str) -> str:
    """One name for the requests whose answers cannot be told apart."""
    return _SAME_AS.get(command, command)


def read_answer(record: FKI | Bds3FKI) -> Answer | None:
    """None unless it answers a request that transmits."""
    command = family((record.command or "").upper())
    if command not in TRANSMITTING or record.done is None:
        return None
    if isinstance(record, FKI):
        code, inhibit = record.inhibit, _INHIBITS.get(record.inhibit or 0)
        early = not record.done and not code and bool(record.wait)
        cause = "its period is too short" if record.period_allowed is False else None
    else:
        code, inhibit = record.reason, _BDS3_INHIBITS.get(record.reason or 0)
        early = code == _BDS3_TOO_EARLY
        cause = _BDS3_FAILURES.get(code or 0)
    if inhibit is not None:
        return Answer(command, inhibit=inhibit, reason=inhibit.advice)
    if early:
        wait = record.wait or 0
        return Answer(command, wait=wait, reason=f"too early; the terminal asks for {wait} s more")
    # A BDS-3 terminal with no card says Y, so a reason overrules it. An unknown code of 2.1
    # does not: trying again could send the message twice.
    if record.done and (isinstance(record, FKI) or not code):
        return Answer(command, transmitted=True)
    cause = cause or (f"reason {code}" if code else "it gave no reason")
    return Answer(command, reason=f"the terminal refused: {cause}")

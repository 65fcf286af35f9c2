"""Says why there is no fix, by the evidence."""

from .._model import epoch as slot
from .._model.doubt import ANTENNA, JAMMING, SIGNAL_LOSS, SPOOFING, Doubt
from .._model.epoch import Epoch

# Corrections come every second or few, so older ones have stopped.
_STOPPED = 10.0  # s


def why_no_fix(last_fix: Epoch | None, doubts: tuple[Doubt, ...], *, has_sky: bool) -> str:
    """`last_fix` is the last epoch that had a position. The caller adds the final full stop."""
    causes = [each for each in doubts if each.name in (ANTENNA, JAMMING, SPOOFING, SIGNAL_LOSS)]
    evidence = ". ".join(map(str, causes))
    if last_fix is None:
        cold = "No fix. Give the antenna an open sky; a cold start takes up to some minutes"
        return f"{cold}. {evidence}" if causes else cold
    if causes:
        return f"The fix was lost. {evidence}"
    if (age := last_fix.values[slot.CORRECTION_AGE] or 0) > _STOPPED:
        return (
            f"The fix was lost after the corrections had stopped for {age:g} s. Check their source "
            "and its link"
        )
    if has_sky:
        return "The fix was lost. Check the view of the sky, and whether the receiver restarted"
    return "The fix was lost. Check the antenna and its view of the sky; GSV would show the cause"

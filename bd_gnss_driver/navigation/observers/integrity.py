"""Protection levels and dilutions of precision."""

from ...protocol.sentences.integrity import DOP, GFA
from .._model import epoch as slot
from .._model.covariance import reported_accuracy
from .._model.epoch import Epoch
from .._model.settings import Settings
from . import ranks
from .precision_offers import offer_dop
from .registry import observes


@observes(GFA)
def observe_gfa(gfa: GFA, epoch: Epoch, _settings: Settings) -> None:
    # No error is bounded by zero: that is a placeholder.
    levels = (gfa.horizontal_protection_level or None, gfa.vertical_protection_level or None)
    epoch.offer(slot.PROTECTION, ranks.DETAIL, levels if any(levels) else None)
    major, minor, up = gfa.semi_major, gfa.semi_minor, gfa.height_sigma
    if minor and gfa.orientation is not None:
        accuracy = reported_accuracy(None, None, up, major, minor, gfa.orientation)
    else:
        accuracy = reported_accuracy(major, major, up)  # the circle around the ellipse
    epoch.offer(slot.ACCURACY, ranks.GFA_ACCURACY, accuracy)


@observes(DOP)
def observe_dop(dop: DOP, epoch: Epoch, _settings: Settings) -> None:
    for dop_slot, value in ((slot.PDOP, dop.pdop), (slot.HDOP, dop.hdop), (slot.VDOP, dop.vdop)):
        offer_dop(epoch, dop_slot, ranks.DOP, value)

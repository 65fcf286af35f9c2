"""Notices epochs that were held up on the way, as by a stalled network link."""

from .stalls import StallCorrector


class Punctuality(StallCorrector):
    """`measured_at` gives the time at which a late epoch would have come without the stall."""

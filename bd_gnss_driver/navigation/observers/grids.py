"""Datums, and the sentences with grid coordinates."""

from ...protocol.fields import SECONDS_PER_DAY
from ...protocol.sentences.grids import DTM, GSI, PJK
from .._model import epoch as slot
from .._model.datum import Datum, Offsets, StatedDatums, is_wgs84
from .._model.epoch import Epoch, Height
from .._model.quality import BYNAV_PJK_QUALITY, GGA_QUALITY, TRIMBLE_QUALITY, Quality
from .._model.settings import Settings
from .._model.timescales import Utc
from . import ranks
from .offers import offer_position
from .precision_offers import offer_corrections, offer_dop, quality_of
from .registry import observes


def state_datums(epoch: Epoch, **datums: Datum) -> None:
    stated: StatedDatums = epoch.values[slot.DATUM] or StatedDatums()
    epoch.offer(slot.DATUM, epoch.ranks[slot.DATUM] + 1, stated._replace(**datums))


def _offsets(dtm: DTM) -> Offsets | None:
    north, east = dtm.latitude_offset, dtm.longitude_offset
    if north is None or east is None or not is_wgs84(dtm.reference_datum or "W84"):
        return None
    if not (north or east or dtm.height_offset):
        return None  # placeholders: another datum is not at exactly the same place
    # Only the text tells 0.5 from 0.5000, and a tenth of a minute is 185 m.
    texts = (dtm.wire or dtm.encode()).split(b",")
    decimals = max(len(text.strip().partition(b".")[2]) for text in texts[3:6:2])
    return Offsets(north / 60, east / 60, 10.0**-decimals / 60, dtm.height_offset)


@observes(DTM, time_of=None)
def observe_dtm(dtm: DTM, epoch: Epoch, _settings: Settings) -> None:
    name, offsets = (dtm.datum or "").strip(), _offsets(dtm)
    if not name and offsets is None:
        return
    datum = Datum(name or "unnamed", is_wgs84(name), offsets)
    if epoch.ranks[slot.POSITION]:
        state_datums(epoch, latest=datum)
    else:
        state_datums(epoch, latest=datum, before_position=datum)


def _whole_milliseconds(gsi: GSI, _settings: Settings) -> float | None:
    """GSI gives the moment of measurement to the nanosecond, just beside its epoch's time."""
    if gsi.time is None or gsi.time >= SECONDS_PER_DAY:
        return gsi.time
    return round(gsi.time, 3) % SECONDS_PER_DAY


@observes(GSI, time_of=_whole_milliseconds)
def observe_gsi(gsi: GSI, epoch: Epoch, _settings: Settings) -> None:
    quality = quality_of(GGA_QUALITY, gsi.status)
    known = gsi.status in GGA_QUALITY
    epoch.offer(slot.QUALITY, ranks.RTK_QUALITY if known else ranks.GUESSED_QUALITY, quality)
    offer_position(epoch, ranks.REFINING_POSITION, quality, gsi.latitude, gsi.longitude)
    if quality is Quality.NONE:
        return
    height = None if gsi.altitude is None else Height(gsi.altitude, ellipsoidal=False)
    epoch.offer(slot.HEIGHT, ranks.GRID_HEIGHT, height)
    epoch.offer(slot.SEPARATION, ranks.GRID_HEIGHT, gsi.geoid_separation)
    epoch.offer(slot.SATELLITES_USED, ranks.DETAIL, gsi.satellites_used)
    offer_dop(epoch, slot.HDOP, ranks.DETAIL, gsi.hdop)
    offer_dop(epoch, slot.VDOP, ranks.DETAIL, gsi.vdop)
    offer_corrections(epoch, quality, gsi.correction_age, gsi.station)


@observes(PJK)
def observe_pjk(pjk: PJK, epoch: Epoch, settings: Settings) -> None:
    """Its projection is the receiver's secret, so it only adds to another sentence's position."""
    # Even without a fix, so that the first fix after an outage waits for its height.
    epoch.offer(slot.HEIGHT, ranks.PROJECTED_HEIGHT, None)
    if not pjk.status:
        return
    if pjk.date is not None and pjk.time is not None:
        epoch.offer(slot.DATE, ranks.SECOND_HAND, Utc.on(pjk.date, pjk.time))
    epoch.offer(slot.SATELLITES_USED, ranks.SECOND_HAND, pjk.satellites_used)
    if pjk.height is not None and pjk.height_datum is not None:
        height = Height(pjk.height, ellipsoidal=pjk.height_datum == "EHT")
        epoch.offer(slot.HEIGHT, ranks.PROJECTED_HEIGHT, height)
    quality = BYNAV_PJK_QUALITY.get(pjk.status)
    if settings.receiver == "bynav":
        offer_dop(epoch, slot.HDOP, ranks.SECOND_HAND, pjk.dop)
    elif quality is not TRIMBLE_QUALITY.get(pjk.status):
        return
    if epoch.ranks[slot.POSITION]:
        epoch.offer(slot.QUALITY, ranks.PROJECTED_QUALITY, quality)

"""Makes an epoch's fix from its own values, and from those that still hold."""

from ...protocol.sentences.position import GGA
from .._model import epoch as slot
from .._model.covariance import GEOID_VARIANCE, UNKNOWN_VARIANCE, Covariance, covariance
from .._model.datum import Datum, StatedDatums
from .._model.epoch import INERTIAL_RANK, Epoch, Height, InferredHeight
from .._model.fix import Fix
from .._model.numbering import System
from .._model.quality import Quality
from .._model.settings import Settings
from ..observers.ranks import CODE_ONLY, REFINING_POSITION
from .carry_over import CLIMB_SIGMA, CarryOver, growth

_GPS = System.GPS.value
_UNAIDED = (Quality.NONE, Quality.DEAD_RECKONING)
_DEEPEST = -1e5  # m; anything lower is a placeholder, whatever the status says
_FINE_DECIMALS = 6  # of a minute: 2 mm
# Two heights are of one datum if they agree to this, or if a lever arm explains the difference
# and the separation is far larger.
_SAME_HEIGHT, _LONGEST_ARM, _FAR_LARGER = 0.1, 5.0, 4


class FixMaker:
    def __init__(self, carried: CarryOver | None = None) -> None:
        self.quality: Quality | None = None
        """That of the latest epoch that stated one."""
        self.position: tuple[float, float] | None = None
        self._carried = carried or CarryOver()
        self._order = 0.0
        self._datums: StatedDatums | None = None
        self._height_datums: dict[str, bool] = {}
        """By sentence, whether its height was shown to be ellipsoidal."""
        self._used_systems = 0
        self._gsa_count = 0
        self._was_flat = False

    def resolve(self, epoch: Epoch, settings: Settings) -> Fix:
        values = epoch.values
        quality, position = values[slot.QUALITY], values[slot.POSITION]
        if position is None or quality is None:
            return Fix(Quality.NONE)
        inertial = epoch.ranks[slot.POSITION] >= INERTIAL_RANK
        age = 0.0
        # A solution from the code alone is not the one that a better sentence has vouched for.
        is_code_only = epoch.ranks[slot.POSITION] == CODE_ONLY
        if not is_code_only and (finer := self._carried.finer_quality(epoch)):
            quality, age = finer.values[slot.QUALITY], epoch.moment - finer.moment
        # An INS keeps naming its last type of solution for a while after the sky is lost.
        if inertial and (quality in _UNAIDED or self._carried.antenna_quality(epoch) in _UNAIDED):
            quality = Quality.DEAD_RECKONING
        elif quality is Quality.NONE:
            return Fix(Quality.NONE)

        error = self._covariance(epoch, quality, age, settings)
        separation = self._separation(epoch)
        stated = self._height(epoch)
        if stated is None and not inertial and not epoch.scores[slot.HEIGHT]:
            stated, error = self._earlier_height(epoch, error)
        height, ellipsoidal = stated or (None, True)
        if height is not None and height < _DEEPEST:
            return Fix(Quality.NONE)
        sea_level = not ellipsoidal and separation is None
        if height is None:
            error = error._replace(up=UNKNOWN_VARIANCE)
        elif sea_level:
            error = error._replace(up=error.up + GEOID_VARIANCE)
        elif not ellipsoidal:
            height = round(height + (separation or 0.0), 9)
        if (is_flat := values[slot.IS_FLAT]) is None and quality is Quality.SINGLE:
            is_flat = _is_flat(epoch) if epoch.gsa else self._was_flat
        if is_flat:
            error = error._replace(up=UNKNOWN_VARIANCE)
        latitude, longitude = position
        if epoch.ranks[slot.POSITION] == REFINING_POSITION and epoch.gga is not None:
            latitude, longitude = _refined(epoch.gga, position)
        systems = self._systems(epoch)
        fix = Fix(
            quality,
            latitude,
            longitude,
            height,
            sea_level,
            separation,
            error,
            systems,
            None,
            inertial,
        )
        if values[slot.DATUM] is None and self._datums is None:
            return fix
        return _in_wgs84(fix, (latitude, longitude), self._datum_of(epoch))

    def remember(self, epoch: Epoch) -> None:
        """It may be given an epoch again, and one that is not the newest."""
        values = epoch.values
        self._carried.remember(epoch)
        if values[slot.INFERRED_HEIGHT] is not None:
            self._learn_height_datum(epoch)
        if (stated := values[slot.DATUM]) is not None:
            known = self._datums or stated
            self._datums = StatedDatums(
                None, stated.latest or known.latest, stated.own or known.own
            )
        if epoch.gsa or epoch.ranks[slot.SKY]:
            self._used_systems, self._gsa_count = epoch.used_systems, len(epoch.gsa)
        if epoch.gsa:
            self._was_flat = _is_flat(epoch)
        if values[slot.QUALITY] is not None and epoch.order >= self._order:
            self.quality, self._order = values[slot.QUALITY], epoch.order
            if self.quality is not Quality.NONE:
                self.position = values[slot.POSITION] or self.position

    def _covariance(
        self, epoch: Epoch, quality: Quality, age: float, settings: Settings
    ) -> Covariance:
        """`age` is that of the quality."""
        inertial = epoch.ranks[slot.POSITION] >= INERTIAL_RANK
        reporter = self._carried.source(slot.ACCURACY, epoch, inertial=inertial)
        is_coasting = inertial and quality is Quality.DEAD_RECKONING
        if is_coasting and reporter and reporter.ranks[slot.ACCURACY] < INERTIAL_RANK:
            reporter = None  # the antenna's accuracy says nothing of an INS that does without it
        accuracy = reporter.accuracy if reporter else None
        geometry = self._carried.source(slot.HDOP, epoch) or epoch
        if reporter and accuracy:
            age = epoch.moment - reporter.moment
        else:
            age = max(age, epoch.moment - geometry.moment)
        hdop, vdop = geometry.values[slot.HDOP], epoch.values[slot.VDOP]
        if vdop is None and not (accuracy and accuracy.up):
            vdop = (self._carried.source(slot.VDOP, epoch) or epoch).values[slot.VDOP]
        error = covariance(accuracy, settings.range_errors[quality], hdop, vdop)
        if not age:
            return error
        east, north, up, shared = (each * growth(age) for each in error[:4])
        return Covariance(east, north, up, shared, error.kind)

    def _separation(self, epoch: Epoch) -> float | None:
        separation: float | None = epoch.values[slot.SEPARATION]
        if separation is None and (earlier := self._carried.recall(slot.SEPARATION, epoch)):
            separation = earlier.values[slot.SEPARATION]
        return separation

    def _height(self, epoch: Epoch) -> Height | None:
        """It is of the same point as the position."""
        ranks = epoch.ranks
        inferred_rank, stated_rank = ranks[slot.INFERRED_HEIGHT], ranks[slot.HEIGHT]
        if max(inferred_rank, stated_rank) < INERTIAL_RANK <= ranks[slot.POSITION]:
            return None
        if stated_rank >= inferred_rank:
            stated: Height | None = epoch.values[slot.HEIGHT]
            return stated
        self._learn_height_datum(epoch)
        metres, ellipsoidal, sentence = epoch.values[slot.INFERRED_HEIGHT]
        return Height(metres, self._height_datums.get(sentence, ellipsoidal))

    def _earlier_height(self, epoch: Epoch, error: Covariance) -> tuple[Height | None, Covariance]:
        earlier = self._carried.recall(slot.HEIGHT, epoch)
        if earlier is None:
            return None, error
        up, then = error.up, earlier.fix
        if then is not None and then.height is not None and not then.height_is_sea_level:
            up = max(up, then.covariance.up)
        climb = CLIMB_SIGMA * (epoch.moment - earlier.moment)
        return self._height(earlier), error._replace(up=up + climb * climb)

    def _learn_height_datum(self, epoch: Epoch) -> None:
        inferred: InferredHeight = epoch.values[slot.INFERRED_HEIGHT]
        stated, separation = epoch.values[slot.HEIGHT], epoch.values[slot.SEPARATION]
        if stated is None or not separation or abs(separation) <= 2 * _SAME_HEIGHT:
            return
        sea_level = stated.metres - separation * stated.ellipsoidal
        arm = min(abs(separation) / _FAR_LARGER, _LONGEST_ARM)
        tolerance = arm if abs(separation) > _LONGEST_ARM else _SAME_HEIGHT
        for ellipsoidal in (False, True):
            if abs(sea_level + separation * ellipsoidal - inferred.metres) <= tolerance:
                self._height_datums[inferred.sentence] = ellipsoidal

    def _datum_of(self, epoch: Epoch) -> Datum | None:
        stated: StatedDatums = epoch.values[slot.DATUM] or StatedDatums()
        known = self._datums or StatedDatums()
        return stated.own or stated.before_position or known.latest or stated.latest or known.own

    def _systems(self, epoch: Epoch) -> int:
        if epoch.used_systems and len(epoch.gsa) >= self._gsa_count:
            return epoch.used_systems
        # The lists of satellites usually follow the position, which does not wait for them. A
        # talker or a mode names the systems too, except that GP is also used for all of them.
        named = epoch.named_systems
        if not (named or self._used_systems) and (
            earlier := self._carried.recall(slot.HDOP, epoch)
        ):
            named = earlier.named_systems
        if named & ~_GPS:
            return named
        return epoch.used_systems | self._used_systems or named


def _is_flat(epoch: Epoch) -> bool:
    """In a 2-D fix the height is one that the receiver assumes."""
    return epoch.gsa[0].dimension == 2 and all(gsa.dimension != 3 for gsa in epoch.gsa)


def _refined(gga: GGA, position: tuple[float, float]) -> tuple[float, float]:
    """The quality is GGA's, so another position may only add the digits that GGA leaves out."""
    if gga.latitude is None or gga.longitude is None or not (gga.latitude or gga.longitude):
        return position
    decimals = len((gga.wire or gga.encode()).split(b",", 3)[2].strip().partition(b".")[2])
    step = 10.0**-decimals / 60
    agrees = abs(position[0] - gga.latitude) <= step and abs(position[1] - gga.longitude) <= step
    return position if agrees and decimals < _FINE_DECIMALS else (gga.latitude, gga.longitude)


def _in_wgs84(fix: Fix, local: tuple[float, float], datum: Datum | None) -> Fix:
    if datum is None or datum.is_wgs84:
        return fix
    offsets = datum.offsets
    position = offsets.removed_from(*local) if offsets else None
    if offsets is None or position is None:
        # It could be hundreds of metres off, and a filter would believe it.
        return Fix(Quality.NONE, datum=datum.name)
    east, north = offsets.variances(position[0])
    error, height = fix.covariance, fix.height
    error = error._replace(east=error.east + east, north=error.north + north)
    if height is not None and not fix.height_is_sea_level:
        if offsets.height is None:
            height, error = None, error._replace(up=UNKNOWN_VARIANCE)
        else:
            height = round(height - offsets.height, 9)
    return fix._replace(
        latitude=position[0],
        longitude=position[1],
        height=height,
        covariance=error,
        datum=datum.name,
    )

"""A BeiDou and GPS receiver with a heading, in standard sentences."""

from ..device import Profile
from ..nmea import NMEA

PROFILES = {"generic": Profile("standard NMEA with accuracy and heading", tuple(NMEA))}

"""Where the makers' sentences stand among the standard ones, slot by slot.

GLL, VTG and HDT have 10, RMC 20, DHV 30, GNS 39, GGA 40, and GSA, GST and ZDA 50.
"""

from .._model.epoch import COARSE_RANK, INERTIAL_RANK

# Quality: by how much the status code can tell.
GUESSED_QUALITY = 1  # no status, or one that is in no table
UNTYPED_QUALITY = 5  # a solution, of any type
COARSE_QUALITY = COARSE_RANK  # no RTK fixed, which RMC's mode can name
PROJECTED_QUALITY = 25
RTK_QUALITY = 35  # fixed and float, but less than GGA's ten codes
INERTIAL_QUALITY = INERTIAL_RANK  # it belongs to the position of that rank

# Latitude and longitude: decimal degrees come to a centimetre or better, and GGA may not.
REFINING_POSITION = 44  # yields to a GGA that is as fine, or that says something else
INERTIAL_POSITION = INERTIAL_RANK  # a slower GGA must not pull it over to the antenna now and then

# Height: GGA's datum is certain, and that of the others is inferred or varies by maker.
PROJECTED_HEIGHT, INFERRED_HEIGHT, GRID_HEIGHT = 15, 30, 38

# BESTPOSA has the most digits, the most status words and a stated height datum.
LOG = 60
CODE_ONLY = 26  # PSRPOS leaves out the carrier, so it yields to GGA

# Accuracy: only GST gives both the sigmas and the ellipse.
GFA_ACCURACY, LOG_ACCURACY = 45, 48

# Velocity: these have the vertical part, which RMC and VTG lack.
LOG_VELOCITY, ENU_VELOCITY = 35, 45

# Heading, pitch and roll: by what is said of them besides their value.
THS_HEADING = 15  # valid or not
UNQUALIFIED_HEADING = 20  # a status that may be the position's only
QUALIFIED_HEADING, FINE_HEADING = 30, 35  # fixed or float, to two decimals or more
FPD_HEADING = 45
PASHR_HEADING = 50  # sigmas, but no status of its own
NO_HEADING = 55  # a sentence that knows says that there is none
INERTIAL_HEADING = INERTIAL_RANK

# All that an INS gives is of one reference point, so it outranks all that the antenna gives.
INERTIAL = INERTIAL_RANK
FULL_INERTIAL = INERTIAL + 2  # it has a position type, sigmas and a stated datum

# Dates, counts, ages and distances yield to GGA and ZDA.
SECOND_HAND, DETAIL = 15, 30
DOP = 55

# One epoch, with what NavSatFix cannot say. A number that is not known is NaN.
std_msgs/Header header

uint8 QUALITY_NONE=0
uint8 QUALITY_SINGLE=1
uint8 QUALITY_SBAS=2
uint8 QUALITY_DIFFERENTIAL=3
uint8 QUALITY_PPP=4
uint8 QUALITY_RTK_FLOAT=5
uint8 QUALITY_RTK_FIXED=6
uint8 QUALITY_DEAD_RECKONING=7
uint8 QUALITY_MANUAL=8
uint8 QUALITY_SIMULATED=9
uint8 QUALITY_UNKNOWN=255  # the receiver did not say
uint8 quality

builtin_interfaces/Time utc  # zero without a date from the receiver
float64 time_of_day          # s, UTC

float64 latitude             # degrees, north positive
float64 longitude            # degrees, east positive
float64 height               # m above the ellipsoid
float64 geoid_separation     # m, geoid above the ellipsoid
bool height_is_sea_level     # no separation was ever reported, so height is above sea level
string datum                 # the receiver's, if not WGS 84; the position is converted or withheld
float64[3] sigma             # m east, north, up, as reported for this epoch
float64[3] velocity          # m/s east, north, up

uint8 heading_quality        # QUALITY_*
float64 heading              # degrees clockwise from true north, with heading_offset
float64 pitch                # degrees, nose up positive
float64 roll                 # degrees, right side down positive
float64 heading_sigma        # degrees
float64 pitch_sigma          # degrees
float64 roll_sigma           # degrees
float64 baseline             # m between the two antennas

float64 hdop
float64 vdop
float64 pdop
int16 satellites_used        # -1 if not known
float64 correction_age       # s
string station               # the source of the corrections
float64[3] base_to_rover     # m east, north, up from the reference station
float64 horizontal_protection_level  # m
float64 vertical_protection_level    # m

# Later additions go here, because a new field would change the type on the wire.
diagnostic_msgs/KeyValue[] extra

# A position that came by RDSS. The frame is empty unless it is the terminal's own.
# A number that is not known is NaN.
std_msgs/Header header

uint8 SOURCE_OWN=1
uint8 SOURCE_QUERIED=2      # a subordinate's, asked for
uint8 SOURCE_REPORTED=3     # sent to us by the unit at the address
uint8 SOURCE_SUBORDINATE=4  # overheard by a command terminal
uint8 SOURCE_UNKNOWN=5      # called our own, but for another address than the card's
uint8 source
uint32 address              # whose position it is

float64 time_of_day         # s, UTC
float64 latitude            # degrees, north positive
float64 longitude           # degrees, east positive
float64 height              # m above the ellipsoid
float64 height_anomaly      # m
float64 accuracy            # m: 20 or 100
bool emergency
bool ambiguous              # one of several solutions

# Later additions go here, because a new field would change the type on the wire.
diagnostic_msgs/KeyValue[] extra

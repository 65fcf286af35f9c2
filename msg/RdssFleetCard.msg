# The last that is known of one card.
uint32 card
builtin_interfaces/Time heard  # when its last position or message came in

bool has_position
RdssPosition position          # without one, its numbers are NaN
builtin_interfaces/Time time   # when the position was measured
float64 age                    # s from then until the fleet's stamp; NaN without a position

bool has_message
ShortMessage message

# Later additions go here, because a new field would change the type on the wire.
diagnostic_msgs/KeyValue[] extra

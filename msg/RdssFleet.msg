# Each card that this station has heard from, in the order of their numbers.
std_msgs/Header header
RdssFleetCard[] cards

# Later additions go here, because a new field would change the type on the wire.
diagnostic_msgs/KeyValue[] extra

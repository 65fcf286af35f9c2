# The bytes of one read from the receiver, stamped with the time of that read.
# No data marks a break in the stream: the port was opened or lost.
std_msgs/Header header
uint8[] data

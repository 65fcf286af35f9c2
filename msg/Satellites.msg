# The sky view: one entry a satellite.
std_msgs/Header header
Satellite[] satellites

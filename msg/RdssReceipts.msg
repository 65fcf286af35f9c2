# The receipts that the control centre holds for our messages to one recipient.
std_msgs/Header header
uint32 recipient
string[] sent      # hhmm, in the terminal's own time zone
string[] received  # hhmm, one for each of sent

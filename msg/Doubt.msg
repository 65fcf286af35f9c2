# A reason not to trust the position has begun or ended.

string POSITION_JUMP="position_jump"
string HEADING_JUMP="heading_jump"
string SIGNAL_LOSS="signal_loss"
string JAMMING="jamming"
string SPOOFING="spoofing"
string ANTENNA="antenna"

std_msgs/Header header  # with the stamp of the epoch that showed it
string name             # one of the above
bool active             # true as it begins, false as it ends
float64 size            # in `unit`; NaN for what the receiver itself reports
string unit             # m, degrees, dB, or empty
string detail           # what was seen
string advice           # what to do
string[] in_force       # all doubts that hold after this change

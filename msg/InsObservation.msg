# One satellite's measurements for an inertial navigator (IHO). A number that is not known is NaN.
std_msgs/Header header
uint16 total                    # messages that share this measurement time; 0 if not known
uint16 number                   # of this one, from 1
float64 time_of_day             # s, UTC of the measurement
uint16 prn                      # as the terminal numbers it; 0 if not known
geometry_msgs/Point position    # of the satellite, m, earth-centred and earth-fixed
geometry_msgs/Vector3 velocity  # of the satellite, m/s, in the same axes
float64 pseudorange             # m
float64 pseudorange_rate        # m/s
float64 pseudorange_bias        # m
float64 pseudorange_rate_bias   # m/s

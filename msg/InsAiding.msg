# The state of an inertial navigator, to aid a protocol 2.1 terminal.
std_msgs/Header header              # the stamp is the UTC of the sample
float64 latitude                    # degrees, north positive; only the binary frame has a position
float64 longitude                   # degrees, east positive
float64 height                      # m above the ellipsoid
geometry_msgs/Vector3 velocity      # m/s east, north, up
geometry_msgs/Vector3 acceleration  # m/s^2 east, north, up, without gravity

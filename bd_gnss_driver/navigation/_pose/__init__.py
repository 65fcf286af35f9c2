"""From the antenna's fix to the vehicle's pose, and the gate that a fix must pass."""

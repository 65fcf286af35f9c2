"""The ROS side of short messages and RDSS requests. `features.rdss` loads it when needed."""

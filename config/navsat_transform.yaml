# robot_localization's navsat_transform_node, for fusion.launch.py.
/**:
  ros__parameters:
    frequency: 30.0
    # The filter must have the heading before the world frame is tied to the earth, once.
    delay: 3.0
    # heading_imu is true, not magnetic, and zero when facing east. Another IMU may need these.
    magnetic_declination_radians: 0.0
    yaw_offset: 0.0
    # East and north at the first fix. UTM's grid is turned against the heading by up to 3 degrees.
    use_local_cartesian: true
    zero_altitude: true
    use_odometry_yaw: false
    wait_for_datum: false
    publish_filtered_gps: true
    broadcast_cartesian_transform: false

# robot_localization's ekf_node, for fusion.launch.py: a dual-antenna receiver and nothing else.
# Add the vehicle's own sensors as imu1 and odom1.
# The rows of a *_config: x y z; roll pitch yaw; their speeds, in two rows; x y z acceleration.
/**:
  ros__parameters:
    frequency: 30.0
    sensor_timeout: 0.1
    two_d_mode: true
    publish_tf: true
    print_diagnostics: true
    reset_on_time_jump: true

    map_frame: map
    odom_frame: odom
    base_link_frame: base_link
    world_frame: odom

    # A fix is stamped with its first byte, so it is older than the filter's last prediction.
    smooth_lagged_data: true
    history_length: 1.0

    odom0: odometry/gps
    odom0_config: [true,  true,  false,
                   false, false, false,
                   false, false, false,
                   false, false, false,
                   false, false, false]
    odom0_differential: false
    odom0_queue_size: 10

    # In the vehicle's axes, unlike `vel`, which is east and north.
    twist0: twist
    twist0_config: [false, false, false,
                    false, false, false,
                    true,  true,  false,
                    false, false, false,
                    false, false, false]
    twist0_queue_size: 10

    imu0: heading_imu
    imu0_config: [false, false, false,
                  false, false, true,
                  false, false, false,
                  false, false, false,
                  false, false, false]
    imu0_differential: false
    imu0_relative: false
    imu0_queue_size: 10

# The driver's parameters, at their defaults. Copy this file and keep the lines that you change.
# docs/parameters.md lists the rest.
/**:
  ros__parameters:
    # A serial device (a name in /dev/serial/by-id survives replugging), tcp://host:port,
    # udp://host:port, file://path, topic://name or sim://profile.
    port: /dev/ttyUSB0
    # 0 finds it by listening.
    baud: 115200
    # The command dialect: bd21, bd3, bynav, unicore, novatel, casic, mtk, techtotop, starneto or
    # quectel. generic reads everything and writes nothing unasked.
    receiver: generic

    # The frame of the position antenna, and the source named in time_reference.
    frame_id: gps
    time_ref_source: gps
    # host: ROS time when the epoch's first byte came. gnss: the receiver's UTC.
    # measured: ROS time of the measurement, which is best for fusion.
    time_source: host
    # For measured: seconds from a measurement to the earliest arrival of its first byte.
    receiver_latency: 0.0

    # Metres ahead, left and up from base_frame to the antenna, for local/odom and for fusion.
    base_frame: base_link
    antenna_offset: [0.0, 0.0, 0.0]
    # The lowest quality on fix_gated and local/odom, such as rtk_fixed.
    gate.min_quality: dead_reckoning

    # For RTK: ntrip://user@host:port/mountpoint. The password is $NTRIP_PASSWORD.
    ntrip.url: ""

    # Degrees added to the heading of the antenna baseline to give the vehicle's.
    # 90 if the heading antenna is to the left of the position antenna.
    heading_offset: 0.0
    # compass makes the heading topic, alone, match nmea_navsat_driver's mirror-image yaw.
    heading_convention: enu

    # Seconds that a position may wait for its own epoch's accuracy.
    max_wait: 0.05
    # Errors to assume where the receiver reports none, in degrees and in metres a second.
    heading_sigma: 1.0
    velocity_sigma: 0.1

    # false lets in sentences without a checksum, and with them undetected damage.
    require_checksum: true
    # false leaves configuring and activating to a lifecycle manager.
    autostart: true

    # Applied after every connect, in the dialect of `receiver`. Zero or empty leaves it as it is.
    rate_hz: 0.0
    constellations: [""]  # such as [gps, beidou]
    sentences: [""]  # such as [GGA, RMC, GST, "GSV:5"]
    startup_commands: [""]
    # true lets through self-destruct (ZHS) and whatever else erases or rekeys for good.
    allow_destructive_commands: false

    # The SQLite file of short messages; empty is one for this node under $ROS_HOME.
    rdss.store: ""
    # true answers the short messages that ask for it, which uses the card's slots.
    rdss.acknowledge: false

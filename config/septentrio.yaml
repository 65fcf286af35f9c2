# Septentrio mosaic-H or AsteRx with two antennas. For one (mosaic-X5), drop the two Att blocks and
# the last three settings. For a GNSS/INS unit, add INSNavGeod, and ExtSensorMeas for ins/imu_raw.
# Settings are sent after every connect and are not saved. See docs/receivers.md.
/**:
  ros__parameters:
    port: /dev/ttyACM0  # better: its name in /dev/serial/by-id, which `bd-gnss probe` lists
    receiver: septentrio
    time_source: measured
    baud: 115200  # as delivered; its USB ports take any rate
    rate_hz: 10.0
    sentences: [
      PVTGeodetic, PosCovGeodetic, VelCovGeodetic, DOP, AttEuler, AttCovEuler,
      "ReceiverTime:10", "ReceiverStatus:10", "RFStatus:10", "GSA:10", "GSV:10",
    ]
    startup_commands: ["setGNSSAttitude,MultiAntenna"]
    heading_offset: 0.0  # for the main antenna at the rear, the second in front
    diagnostics.expect_heading: true

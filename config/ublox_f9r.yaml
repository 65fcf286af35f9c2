# u-blox ZED-F9R, whose IMU's mounting has been set or learned. Add ESF-MEAS for ins/imu_raw.
# Settings are sent after every connect and are not saved. See docs/receivers.md.
/**:
  ros__parameters:
    port: /dev/ttyACM0  # better: its name in /dev/serial/by-id, which `bd-gnss probe` lists
    receiver: ublox
    time_source: measured
    # This suits UART1 and USB alike, and sets both. To leave UART1 to another device, set
    # receiver_port to USB and drop receiver_baud.
    baud: 38400  # as delivered
    receiver_baud: 460800
    rate_hz: 2.0  # check what your firmware allows before you raise it
    sentences: [
      NAV-PVT, NAV-HPPOSLLH, NAV-COV, NAV-DOP, NAV-ATT, ESF-STATUS, ESF-INS,
      "NAV-SAT:2", "NAV-TIMEGPS:2", NAV-EOE,
      # Reports on jamming, spoofing, the antenna and corrections. No firmware needs all of them.
      "MON-RF:2", "SEC-SIG:2", "NAV-STATUS:2", RXM-RTCM, RXM-COR,
    ]
    diagnostics.expect_heading: true

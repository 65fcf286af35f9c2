# Two u-blox ZED-F9P for a heading: the rover, with the front antenna. The other takes
# ublox_moving_base.yaml. This one's RTK state is only that of the line between the antennas, so
# take the heading from here and the position from there.
# Settings are sent after every connect and are not saved. See docs/receivers.md.
/**:
  ros__parameters:
    port: /dev/ttyACM1  # better: its name in /dev/serial/by-id, which `bd-gnss probe` lists
    receiver: ublox
    time_source: measured
    # This suits UART1 and USB alike, and sets both. To leave UART1 to another device, set
    # receiver_port to USB and drop receiver_baud.
    baud: 38400  # as delivered
    receiver_baud: 460800
    rate_hz: 5.0  # the same in both
    sentences: [
      NAV-PVT, NAV-HPPOSLLH, NAV-COV, NAV-DOP, NAV-RELPOSNED,
      "NAV-SAT:5", "NAV-TIMEGPS:5", NAV-EOE,
      # Reports on jamming, spoofing, the antenna and corrections. No firmware needs all of them.
      "MON-RF:5", "SEC-SIG:5", "NAV-STATUS:5", RXM-RTCM, RXM-COR,
    ]
    startup_commands:
      # UART2: 460800 baud, RTCM 3 in.
      - CFG-VALSET 40530001=460800 10750004=1
    heading_offset: 0.0  # for the moving base's antenna at the rear, this one's in front
    diagnostics.expect_heading: true

# Two u-blox ZED-F9P for a heading: the moving base, with the rear antenna. Wire its UART2 to that
# of the other, which takes ublox_heading.yaml. A caster's corrections go to this one alone.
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
    rate_hz: 5.0  # the same in both
    sentences: [
      NAV-PVT, NAV-HPPOSLLH, NAV-COV, NAV-DOP,
      "NAV-SAT:5", "NAV-TIMEGPS:5", NAV-EOE,
      # Reports on jamming, spoofing, the antenna and corrections. No firmware needs all of them.
      "MON-RF:5", "SEC-SIG:5", "NAV-STATUS:5", RXM-RTCM, RXM-COR,
    ]
    startup_commands:
      # UART2: 460800 baud, RTCM 3 out.
      - CFG-VALSET 40530001=460800 10760004=1
      # On it, each epoch: 4072.0, 1074, 1084, 1094, 1124 and 1230.
      - CFG-VALSET 20910300=1 20910360=1 20910365=1 2091036A=1 2091036F=1 20910305=1

# u-blox ZED-F9P or X20 as a rover. It also suits an M8 or M10 with baud: 0 and a lower rate.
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
    rate_hz: 5.0
    sentences: [
      NAV-PVT, NAV-HPPOSLLH, NAV-COV, NAV-DOP,
      "NAV-SAT:5", "NAV-TIMEGPS:5", NAV-EOE,
      # Reports on jamming, spoofing, the antenna and corrections. No firmware needs all of them.
      "MON-RF:5", "MON-HW:5", "SEC-SIG:5", "NAV-STATUS:5", RXM-RTCM, RXM-COR,
    ]

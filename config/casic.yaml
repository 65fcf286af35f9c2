# CASIC modules, such as ATGM336H and L76K.
# Settings are sent after every connect and are not saved. See docs/receivers.md.
/**:
  ros__parameters:
    port: /dev/ttyUSB0  # better: its name in /dev/serial/by-id, which `bd-gnss probe` lists
    receiver: casic
    time_source: measured
    baud: 0  # found by listening: the ATGM336H-6N is delivered at 115200, the older series at 9600
    receiver_baud: 115200
    rate_hz: 5.0
    constellations: [gps, beidou]
    sentences: [GGA, RMC, GSA, "GSV:5", "TXT:5"]  # TXT has the antenna's state

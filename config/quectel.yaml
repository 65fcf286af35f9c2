# Quectel LG290P. For two antennas (LG580P), add PQTMTAR and expect_heading.
# Settings are sent after every connect and are not saved. See docs/receivers.md.
/**:
  ros__parameters:
    port: /dev/ttyUSB0  # better: its name in /dev/serial/by-id, which `bd-gnss probe` lists
    receiver: quectel
    time_source: measured
    baud: 460800  # as delivered
    rate_hz: 10.0  # as delivered; another rate needs a save and a restart
    sentences: [RMC, GGA, PQTMVEL, PQTMEPE, GSA, GSV]  # it sends the last two once a second
    # diagnostics.expect_heading: true

# CHC CGI units, such as CGI-410 and CGI-610. The driver cannot set them up: on the unit's web page,
# turn on GPCHC at up to 100 Hz, and GGA at 1 Hz. See docs/receivers.md.
/**:
  ros__parameters:
    port: /dev/ttyUSB0  # better: its name in /dev/serial/by-id, which `bd-gnss probe` lists
    receiver: chc
    time_source: measured
    baud: 230400  # as delivered
    diagnostics.expect_heading: true

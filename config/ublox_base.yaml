# u-blox ZED-F9P or X20 as a base station. See docs/base-station.md.
/**:
  ros__parameters:
    port: /dev/ttyACM1  # better: its name in /dev/serial/by-id, which `bd-gnss probe` lists
    receiver: ublox
    time_source: measured
    frame_id: base_station
    baud: 38400  # as delivered
    receiver_baud: 460800
    rate_hz: 1.0
    sentences: [NAV-PVT, NAV-DOP, NAV-SAT, NAV-EOE, MON-RF]
    # When the survey ends, the log gives the two lines to put in place of these three.
    base.mode: survey
    base.survey_time: 300.0
    base.survey_accuracy: 2.0
    # corrections.port: /dev/ttyUSB0  # a radio

string system      # gps, glonass, galileo, beidou, qzss, navic, sbas or unknown
uint16 prn         # within the system; the slot for GLONASS
uint16 number      # as the receiver sent it
bool used          # in the position solution
float32 elevation  # degrees; NaN if not known
float32 azimuth    # degrees clockwise from true north; NaN if not known
Signal[] signals

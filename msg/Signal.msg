string name  # such as B1I or L1 C/A; empty if the receiver did not say
float32 cn0  # dB-Hz; NaN if not tracked

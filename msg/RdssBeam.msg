uint16 number
bool bds3       # otherwise a BeiDou-2 beam
float32 power   # as the terminal gives it: 0 to 4 in BSI, C/N0 in PWI; 0 is unlocked

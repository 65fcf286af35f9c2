# Any sentence, as in `bd-gnss decode`.
std_msgs/Header header
string type    # GGA, BESTPOSA, "PTNL,AVR", ..., or unknown
string talker  # GN, BD, ...; empty where the sentence has none
diagnostic_msgs/KeyValue[] fields  # each value is JSON; an empty field is null

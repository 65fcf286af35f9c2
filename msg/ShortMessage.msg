# A BeiDou short message that came in. The stamp is the host's time of arrival.
std_msgs/Header header
uint64 id  # in the inbox; 0 if the store could not take it
uint32 sender

uint8 KIND_NORMAL=1
uint8 KIND_EXPRESS=2
uint8 KIND_BROADCAST=3
uint8 KIND_QUERIED_LATEST=4
uint8 KIND_QUERIED_BY_SENDER=5
uint8 KIND_SUBORDINATE=6  # overheard by a command terminal; rdss/history names the recipient
uint8 KIND_DAMAGED=7      # as KIND_SUBORDINATE, but the terminal's CRC failed
uint8 kind

uint8[] data  # always, without the A4 of mixed coding
string text   # when the data is printable GBK

# The card and the radio.
std_msgs/Header header

uint32 address            # the card's; 0 while none is known
uint32 broadcast_address
uint8 level
bool encrypted
float32 interval          # s between transmissions, with any override; 0 while unknown
uint32 payload_limit      # bytes in mixed coding, with any override; 0 while unknown
uint32[] subordinates     # as last listed by a command terminal

RdssBeam[] beams

# Why nothing can be transmitted.
uint8 INHIBIT_NONE=0
uint8 INHIBIT_SYSTEM=1
uint8 INHIBIT_BATTERY=2
uint8 INHIBIT_RADIO_SILENCE=3
uint8 INHIBIT_NO_BEAM=4
uint8 INHIBIT_NO_CARD=5
uint8 INHIBIT_CARD_UNKNOWN=6
uint8 INHIBIT_NOT_CONNECTED=7
uint8 INHIBIT_STORE=8
uint8 INHIBIT_NO_RDSS=9   # the receiver parameter names no short-message terminal
uint8 inhibit
string detail

float32 next_slot         # s from the stamp until the card may transmit again
uint32 queued             # messages

# Later additions go here, because a new field would change the type on the wire.
diagnostic_msgs/KeyValue[] extra

# A change of one message in the outbox.
std_msgs/Header header
uint64 id

uint8 QUEUED=0       # on disk, and waiting for its slot or for the terminal's answer
uint8 SENT=1         # the terminal transmitted it; that does not say that anyone received it
uint8 FAILED=2       # not transmitted
uint8 EXPIRED=3      # not transmitted within its lifetime
uint8 CANCELLED=4    # not transmitted
uint8 UNCONFIRMED=5  # perhaps transmitted; a late answer can still make it SENT or FAILED
# Only a message of rdss/deliver goes on from SENT or UNCONFIRMED: to QUEUED again, or to these.
# Its extra has the key "tries", with a value such as "2/5".
uint8 DELIVERED=6    # the recipient's driver has it on disk
uint8 UNANSWERED=7   # transmitted, and perhaps received; a late answer can still make it DELIVERED
uint8 state

uint32 recipient
uint16 part   # from 1
uint16 parts  # 1 unless it was split
string detail

# Later additions go here, because a new field would change the type on the wire.
diagnostic_msgs/KeyValue[] extra

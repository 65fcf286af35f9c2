# A message of the inbox or the outbox.
uint64 id
builtin_interfaces/Time stamp  # when it came in or was accepted
uint32 sender                  # 0 in the outbox
uint32 recipient               # 0 where the terminal did not name it
uint8 kind                     # ShortMessage.KIND_*
uint8 state                    # in the outbox, as in OutboxUpdate
uint8[] data
string text                    # when the data is printable GBK
string detail

# Later additions go here, because a new field would change the type on the wire.
diagnostic_msgs/KeyValue[] extra

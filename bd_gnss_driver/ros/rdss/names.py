"""What the node and its clients agree on. It needs no ROS."""

# The type of each `rdss/` service. Each has the method of that name in `services`.
SERVICES = {
    "send": "SendShortMessage",
    "deliver": "DeliverShortMessage",
    "cancel": "CancelShortMessage",
    "resend": "ResendShortMessage",
    "history": "ShortMessageHistory",
    "tracks": "RdssTracks",
    "request_position": "RequestPosition",
    "report_position": "ReportPosition",
    "query": "RdssQuery",
}

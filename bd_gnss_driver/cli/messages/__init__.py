"""What `send`, `messages` and `fleet` share."""

"""Makes each part of an epoch from the epoch's own values and from those that carry over."""

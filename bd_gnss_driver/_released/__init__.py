"""What earlier releases offered and the driver no longer uses. Only `_moved.py` leads here."""

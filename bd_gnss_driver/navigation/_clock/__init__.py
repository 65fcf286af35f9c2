"""Ties the receiver's time to the host's, and gives measurements their dates and stamps."""

"""Judges whether each epoch can be trusted, with a file for each doubt. `review.py` joins them."""

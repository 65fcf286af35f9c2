"""Kinds of device. Each module may declare `PROFILES` and `FITTINGS`; see `catalogue`."""

"""The features that `features/roles.py` adds when its parameters turn them on."""

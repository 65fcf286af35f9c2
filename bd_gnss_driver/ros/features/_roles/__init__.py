"""The features that `roles.py` adds when its parameters turn them on."""

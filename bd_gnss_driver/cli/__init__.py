"""The bd-gnss command."""

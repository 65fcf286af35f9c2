"""A receiver with known truth, for demos and tests."""

"""Helpers for the tests. Nothing here uses the code under test to make an expected value."""

"""Benchmarks and long-running checks. None is part of the test suite or of the package."""

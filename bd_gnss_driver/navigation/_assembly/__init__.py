"""Sorts sentences into epochs and hands their parts on. `engine.py` states the rules."""

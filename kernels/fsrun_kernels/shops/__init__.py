"""Searches for the other problems: setups, blocking, release dates, and sums as objectives."""

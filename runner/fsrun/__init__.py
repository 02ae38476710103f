"""A benchmark runner and solver for the permutation flow shop.

The `fsrun` command and its result files are the public interface. The modules here are private.
"""

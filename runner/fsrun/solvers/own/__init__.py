"""Users' own solvers: Python functions and executables, each run in a process apart.

`function` and `command` are the two kinds. `session` runs one from the worker's side, and `host` is
the process in which it runs.
"""

"""Instances, their files and published bounds, and the plain Cmax checker."""

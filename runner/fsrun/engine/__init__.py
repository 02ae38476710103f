"""Runs a plan of tasks on Ray. The only importer of Ray."""

"""Finds the tables of setups in a file, by their form and before any instance is looked for."""

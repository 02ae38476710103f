"""Picks the tables of setups that belong to a shop, and matches them with its jobs and machines."""

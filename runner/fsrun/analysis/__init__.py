"""Comparisons drawn from results."""

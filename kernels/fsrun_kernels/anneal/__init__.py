"""Simulated annealing for the plain makespan."""

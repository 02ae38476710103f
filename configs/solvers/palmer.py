"""A solver as a program: Palmer's slope rule (1965), from standard input to standard output."""

import sys

n, m, *numbers = map(int, sys.stdin.read().split())
jobs = [numbers[job * m : (job + 1) * m] for job in range(n)]
slopes = [sum((2 * machine - m + 1) * time for machine, time in enumerate(job)) for job in jobs]
print(*(job + 1 for job in sorted(range(n), key=lambda job: -slopes[job])))

"""The instances with due dates of Vallada, Ruiz and Minella (2008)."""

from fsrun.catalogue.congruential import Stream
from fsrun.problem.model import Numbers

_STREAM = Stream(134775813, 1, 2**32)


def generate_times_and_due(
    jobs: int, machines: int, seed: int, earliest_due: int, latest_due: int
) -> tuple[Numbers, Numbers]:
    """Times of 1 to 100 as [job, machine], drawn job by job, and then a due date for each job."""
    states = _STREAM.states(seed, jobs * machines + jobs)
    times = _STREAM.uniform(states[:-jobs], 1, 100).reshape(jobs, machines)
    return times, _STREAM.uniform(states[-jobs:], earliest_due, latest_due)

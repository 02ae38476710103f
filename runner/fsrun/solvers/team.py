"""Several runs on one instance, each in a thread of its own. Kernels do not hold Python's lock."""

from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait
from dataclasses import replace
from time import thread_time

from fsrun.solvers.run import Run, Solution

_LOOK_SECONDS = 0.005


def run_as_team(search: Callable[[Run], None], whole: Run) -> Solution:
    """`whole` does not search. It gathers what the team finds, for its watcher and the result."""
    runs = [whole.teammate(rank) for rank in range(whole.commons.runs)]

    def work(run: Run) -> float:
        began = thread_time()
        search(run)
        run.catch_up()
        return thread_time() - began

    with ThreadPoolExecutor(len(runs)) as threads:
        try:
            jobs = [threads.submit(work, run) for run in runs]
            while not whole.is_over and _go_on_after_a_wait(jobs):
                whole.catch_up()
                whole.next_slice()
        finally:
            whole.commons.is_closed = True
    whole.catch_up()
    whole.iterations = sum(run.iterations for run in runs)
    solution, cpu_seconds = whole.solution(), sum(job.result() for job in jobs)
    return replace(solution, cpu_seconds=solution.cpu_seconds + cpu_seconds)


def _go_on_after_a_wait(jobs: list[Future[float]]) -> bool:
    """Whether some are still running, and none has failed."""
    ended, running = wait(jobs, _LOOK_SECONDS, FIRST_EXCEPTION)
    return bool(running) and not any(job.exception() for job in ended)

"""Does the work on the Ray that this process is connected to, whatever dies meanwhile."""

import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import replace

from fsrun.engine.crews import Crews
from fsrun.engine.messages import Update
from fsrun.engine.on_ray.pool import Pool
from fsrun.engine.on_ray.schedulers import Schedulers
from fsrun.engine.work import Work

_SURVEY_SECONDS = 1.0


def supervise(
    work: Work,
    most_workers: int | None,
    crew_size: int,
    stop: threading.Event,
    is_driver_free: Callable[[], bool],
) -> Iterator[Update]:
    crews, news = Crews(work, crew_size), list[str]()
    schedulers = Schedulers(crews, news.append)
    pool = Pool(sorted(work.kernels, key=str), most_workers, schedulers, news.append)
    pool.survey()  # first, so that the work is shared among all the crews that there will be
    schedulers.start_first()
    next_survey_at = time.monotonic() + _SURVEY_SECONDS
    while True:
        if time.monotonic() >= next_survey_at:
            pool.survey()
            next_survey_at = time.monotonic() + _SURVEY_SECONDS
        pool.tend(crews.pause)
        if stop.is_set():
            crews.stop()
        answers = schedulers.visit()
        if answers and (crews.must_tell or is_driver_free()):
            yield replace(crews.update(), nodes=pool.nodes(), news=news.copy())
            news.clear()
            if crews.is_over:
                pool.dismiss_all()  # or a cluster would take seconds to see that they are free
                return
        for crew, answer in answers.items():
            pool.wake(crews.workers_of(crew), answer.waiting)

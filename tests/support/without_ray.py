"""Does any kind of work in this process, with the real scheduler and one worker."""

import pickle

from fsrun.engine.crews import FIRST_CREW, Crews
from fsrun.engine.messages import Report
from fsrun.engine.scheduler import Scheduler

_WORKER = 0


def _sent(message):
    return pickle.loads(pickle.dumps(message))


def updates_of(work, _workers, _cluster, should_stop):
    """Takes the place of the driver's bridge to Ray."""
    crews, report = Crews(_sent(work), size=1), Report()
    crews.enlist(_WORKER)
    scheduler = Scheduler(_sent(crews.work_for(FIRST_CREW)), [_WORKER])
    while not crews.is_over:
        if should_stop():
            crews.stop()
        lease = _sent(scheduler.exchange(_WORKER, report))
        orders = crews.orders([FIRST_CREW])[FIRST_CREW]
        crews.record(FIRST_CREW, scheduler.follow(orders))
        yield _sent(crews.update())
        report = _sent(lease.run(scheduler.notice)) if lease and not crews.is_over else Report()

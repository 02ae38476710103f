"""A simulation: the real engine, with pretend workers that replay a sweep's measured task times.

Usage: python tests/benchmarks/many_workers.py FOLDER_OF_THE_FULL_SWEEP [TABU_SPEED_UP]

Efficiency is the work, divided by the workers and the time until the last result is on disk. The
work has each start once. Start-up and compiling are left out, and so is the dealing of the crews'
first shares, which happens meanwhile.

Each scheduler, the bridge and the driver do one thing at a time, and each thing takes the CPU time
that it really takes here, with pickling, the pipe, the dashboard and the wait for the disk. Each
Ray call adds 1.2 ms to the scheduler that serves it, and again to the bridge if that makes it. A
scheduler has the core of a worker that waits for it, and the network has no limit. The driver has
one core, but for one line of the output, in which its threads for large saves have more.
"""

import gc
import heapq
import io
import os
import pickle
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from itertools import count
from multiprocessing import Pipe
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import cloudpickle
from rich.console import Console
from rich.live import Live

sys.path.insert(0, str(Path(__file__).parents[1]))

from fsrun.cli.main import ARROW_ALLOCATOR

os.environ.setdefault(*ARROW_ALLOCATOR)  # as the command does, before Arrow is imported

import fsrun
from fsrun.cli.views.dashboard import Dashboard
from fsrun.cli.views.sweep_progress import SweepProgress
from fsrun.engine.crews import Crews
from fsrun.engine.driver import CREW_SIZE, keep
from fsrun.engine.messages import Node, Report
from fsrun.engine.scheduler import Scheduler
from fsrun.engine.sweep.resuming import resumed
from fsrun.results.parts import MOST_THREADS
from fsrun.results.rows import is_record
from fsrun.results.store import read_runs
from fsrun.solvers.names import parse_variant
from fsrun.solvers.run import Solution
from fsrun.solvers.tabu import Tabu
from support.examples import sweep_of

RAY_CALL_SECONDS = 0.0012  # a round trip to an actor on a busy machine
RAY_ANSWER_SECONDS = 0.00003  # to read the answer to an earlier call, once it has come


def sent(message):
    return cloudpickle.dumps(message)  # as Ray does


def seconds_asleep():
    """A clock that stands still while this thread runs or waits for a core. It needs Linux."""
    waited = int(Path("/proc/thread-self/schedstat").read_text().split()[1]) / 1e9
    return time.perf_counter() - time.thread_time() - waited


class Process:
    """It does one thing at a time."""

    def __init__(self):
        self.clock = self.busy = 0.0

    def wait_until(self, moment):
        self.clock = max(self.clock, moment)

    def spend(self, seconds):
        self.clock, self.busy = self.clock + seconds, self.busy + seconds

    def do(self, action):
        gc.freeze()  # or it would pay for looking through the objects of all the other processes
        began = time.thread_time()
        result = action()
        self.spend(time.thread_time() - began)
        return result


class Served(Process):
    """A crew's scheduler."""

    def __init__(self, work, workers):
        super().__init__()
        self._scheduler = Scheduler(pickle.loads(sent(work)), workers, lambda: self.clock)

    def call(self, moment, method, arguments):
        """Both the arguments and the answer are pickled."""
        self.wait_until(moment)
        self.spend(RAY_CALL_SECONDS)
        return self.do(lambda: sent(getattr(self._scheduler, method)(*pickle.loads(arguments))))


class Driver(Process):
    def __init__(self, sweep, cores, stack):
        super().__init__()
        self._cores, self.read_at, self.disk = cores, 0.0, Process()
        self.folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        clocks = SimpleNamespace(monotonic=lambda: self.clock, thread_time=time.thread_time)
        for module in ("fsrun.results.store", "fsrun.cli.views.dashboard"):
            stack.enter_context(mock.patch(f"{module}.time", clocks))
        self.plan, grid, self._store = stack.enter_context(resumed(sweep, self.folder))
        self._store.begin(self.plan.instances, self.plan.bounds_of)
        self._progress = SweepProgress(grid, sweep.tasks, self.folder)
        screen = Console(file=io.StringIO(), force_terminal=True, width=120, height=40)
        live = Live(console=screen, auto_refresh=False, redirect_stdout=False)
        self._dashboard = Dashboard(stack.enter_context(live))
        stack.enter_context(mock.patch("os.fsync", self._waiting_for(os.fsync)))
        stack.enter_context(mock.patch("fsrun.results.parts.map_in_threads", self._on_cores))
        self._near, self._far = map(stack.enter_context, Pipe())
        self._sender = stack.enter_context(ThreadPoolExecutor(1))

    def take(self, update, bridge):
        """The bridge's outbox holds one update, until the driver has read it."""
        bridge.wait_until(self.read_at)
        sending = self._sender.submit(bridge.do, lambda: self._far.send(update))
        reading = Process()
        update = reading.do(self._near.recv)
        sending.result()
        self.wait_until(bridge.clock)
        self.spend(reading.busy)
        self.read_at = self.clock
        self.do(lambda: keep(update, self._store))
        self.do(lambda: self._progress.apply(update))
        self.do(lambda: self._dashboard.show(self._progress))

    def stored(self):
        parts = read_runs(self.folder, ["instance", "seed", "variant"])
        return [tuple(row.values()) for part in parts for row in part.to_pylist()]

    def _on_cores(self, encode, parts):
        """One after the other, and then the time that the threads overlap is given back."""
        cores, encoded = [Process() for _ in range(self._cores)], []
        for part in parts:
            encoded.append(min(cores, key=lambda core: core.busy).do(partial(encode, part)))
        seconds = [core.busy for core in cores]
        self.spend(max(seconds) - sum(seconds))
        return encoded

    def _waiting_for(self, fsync):
        def timed(descriptor):
            began = seconds_asleep()
            fsync(descriptor)
            self.spend(waited := max(seconds_asleep() - began, 0))
            self.disk.spend(waited)

        return timed


class Simulation:
    """Workers and the bridge are generators, which yield the moment of their next step."""

    def __init__(self, driver, workers, rows, stop_at=float("inf")):
        self.driver, self.bridge, self._rows, self._stop_at = driver, Process(), rows, stop_at
        self.worked, self.finished_at = 0.0, {}
        self._crews = Crews(driver.plan, CREW_SIZE)
        numbers = dict.fromkeys(map(self._crews.enlist, range(workers)))
        self._teams = [self._crews.workers_of(crew) for crew in numbers]
        self.schedulers = [Served(self._crews.work_for(n), self._teams[n]) for n in numbers]
        self._steps, self._order = [], count()
        self._returned, self._idle, self._calls = [], set(), {}
        for number in range(workers):
            self._plan_step(0.0, self._work(number, 0.0))

    def run(self):
        self._plan_step(0.0, rounds := self._supervise())
        while True:
            *_, actor = heapq.heappop(self._steps)
            if (moment := next(actor, None)) is not None:
                self._plan_step(moment, actor)
            elif actor is rounds:
                return self.driver.clock

    def _plan_step(self, moment, actor):
        heapq.heappush(self._steps, (moment, next(self._order), actor))

    def _work(self, number, moment):
        worker, report = Process(), Report()
        scheduler = self.schedulers[self._crews.crew_of(number)]
        worker.wait_until(moment)
        while True:
            arguments = worker.do(partial(sent, (number, report)))
            yield worker.clock
            answer = scheduler.call(worker.clock, "exchange", arguments)
            worker.wait_until(scheduler.clock)
            if not (lease := worker.do(partial(pickle.loads, answer))):
                break
            report = Report()
            for row in self._replay(lease, report, worker):
                if is_record(row):
                    yield worker.clock
                    scheduler.call(worker.clock, "notice", sent((row,)))
            self.worked += report.busy_seconds
        yield worker.clock
        self._returned.append(number)

    def _replay(self, lease, report, worker):
        """As a lease does: a start is paid for once, unless the lease brings it."""
        for batch in lease.batches:
            solver, built = batch.solver, {}
            report.new_starts.append(built if batch.returns_starts else {})
            for number, variant in batch.tasks.items():
                row = on_seed(self._rows[solver.instance.name, variant.name], solver.seed)
                seconds = row["search_seconds"]
                if variant.start not in solver.starts and variant.start not in built:
                    built[variant.start] = Solution(row["permutation"], [(0, row["cmax"])], 0)
                    seconds += row["start_seconds"]
                worker.spend(seconds)
                report.outcomes[number] = row
                report.busy_seconds += seconds
                self.finished_at[solver.instance.name, solver.seed, variant.name] = worker.clock
                yield row
                if report.busy_seconds >= lease.patience:
                    return

    def _supervise(self):
        """The loop of `supervisor.supervise`."""
        bridge, crews = self.bridge, self._crews
        nodes = [Node(f"node{crew}", team) for crew, team in enumerate(self._teams)]
        while True:
            bridge.wait_until(bridge.clock + crews.pause)
            yield bridge.clock
            bridge.spend(RAY_ANSWER_SECONDS * len(self._returned))
            self._idle.update(self._returned)
            self._returned.clear()
            if bridge.clock >= self._stop_at:
                crews.stop()
            answers = yield from self._visit()
            if answers and (crews.must_tell or self.driver.read_at <= bridge.clock):
                self.driver.take(bridge.do(lambda: replace(crews.update(), nodes=nodes)), bridge)
                if crews.is_over:
                    return
            for crew, answer in answers.items():
                for number in sorted(self._idle.intersection(self._teams[crew]))[: answer.waiting]:
                    self._idle.remove(number)
                    bridge.spend(RAY_CALL_SECONDS)
                    self._plan_step(bridge.clock, self._work(number, bridge.clock))

    def _visit(self):
        """The round of `Schedulers.visit`."""
        bridge, crews, calls = self.bridge, self._crews, self._calls
        free = [crew for crew in range(len(self._teams)) if crew not in calls]
        for crew, orders in bridge.do(lambda: crews.orders(free)).items():
            arguments = bridge.do(partial(sent, (orders,)))
            bridge.spend(RAY_CALL_SECONDS)
            yield bridge.clock
            scheduler = self.schedulers[crew]
            calls[crew] = scheduler.call(bridge.clock, "follow", arguments), scheduler.clock
        last_answer_at = max(moment for _, moment in calls.values())
        bridge.wait_until(min(last_answer_at, bridge.clock + crews.pause))
        answers = {}
        for crew in [crew for crew, (_, moment) in calls.items() if moment <= bridge.clock]:
            answers[crew] = bridge.do(partial(pickle.loads, calls.pop(crew)[0]))
            bridge.do(partial(crews.record, crew, answers[crew]))
        return answers


def on_seed(row, seed):
    """With lists of its own, or pickling and compressing would gain from the seeds being alike."""
    return row | {
        "seed": seed,
        "permutation": [(job + seed) % row["n"] for job in row["permutation"]],
        "trace_seconds": [seconds * (1 + seed / 997) for seconds in row["trace_seconds"]],
        "trace_cmax": list(row["trace_cmax"]),
        "trace_value": list(row["trace_value"]),
    }


def retimed(rows, stretch=1, tabu_speed_up=1):
    def scaled(row):
        speed_up = tabu_speed_up if isinstance(parse_variant(row["variant"]).search, Tabu) else 1
        return row | {
            "start_seconds": stretch * row["start_seconds"],
            "search_seconds": stretch * row["search_seconds"] / speed_up,
        }

    return {key: scaled(row) for key, row in rows.items()}


def work_in(rows):
    """The seconds of one seed, on a worker that builds each start once."""
    starts = {
        (instance, parse_variant(variant).start): row["start_seconds"]
        for (instance, variant), row in rows.items()
    }
    return sum(starts.values()) + sum(row["search_seconds"] for row in rows.values())


def simulated(rows, seeds, workers, stop_at=float("inf"), cores=1):
    """The simulation at its end, its seconds, and the tasks in its folder."""
    with ExitStack() as stack:
        driver = Driver(sweep_of("taillard", "all", seeds=range(seeds)), cores, stack)
        simulation = Simulation(driver, workers, rows, stop_at)
        seconds = simulation.run()
        gc.unfreeze()
        stored = driver.stored()
    assert len(stored) == len(set(stored))
    return simulation, seconds, set(stored)


def measure(rows, seeds, stretch, workers):
    rows = retimed(rows, stretch)
    simulation, seconds, stored = simulated(rows, seeds, workers)
    assert len(stored) == seeds * len(rows)
    work, scheduler = seeds * work_in(rows), max(simulation.schedulers, key=lambda one: one.busy)
    stages = scheduler, simulation.bridge, simulation.driver, simulation.driver.disk
    busy = (f"{stage.busy / seconds:.0%}" for stage in stages)
    print(
        f"| {seeds} | ×{stretch} | {workers:,} | {seconds:.2f} | {work / workers / seconds:.0%} | "
        f"{' | '.join(busy)} | {simulation.worked / work - 1:.0%} |",
        flush=True,
    )


def measure_threads(rows):
    _, seconds, _ = simulated(rows, 10, 1024, cores=MOST_THREADS)
    efficiency = 10 * work_in(rows) / 1024 / seconds
    print(
        f"Ten seeds on 1,024 workers, with {MOST_THREADS} cores for the driver: {efficiency:.0%}."
    )


def measure_stop(rows, stop_at):
    simulation, seconds, stored = simulated(rows, 10, 1024, stop_at)
    finished = {task for task, moment in simulation.finished_at.items() if moment <= stop_at}
    print(
        f"A stop of 1,024 workers after {stop_at} s takes {seconds - stop_at:.2f} s, and keeps "
        f"{len(finished & stored):,} of the {len(finished):,} tasks that were finished."
    )
    assert finished <= stored


def rows_in(folder, tabu_speed_up):
    stored = fsrun.load_results(folder).to_pylist()
    rows = {(row["instance"], row["variant"]): row for row in stored if row["seed"] == 0}
    return retimed(rows, tabu_speed_up=tabu_speed_up)


def main(folder, tabu_speed_up="1"):
    rows = rows_in(folder, float(tabu_speed_up))
    longest = max(row["start_seconds"] + row["search_seconds"] for row in rows.values())
    print(f"Work for one seed: {work_in(rows):.0f} s. Longest task: {longest:.1f} s.")
    simulated(rows, 1, 64, stop_at=0.5)  # so that nothing is imported during a measurement
    print("| Seeds | Times | Workers | Seconds | Efficiency | Busiest scheduler | Bridge ", end="")
    print("| Driver | Its disk | Extra starts |")
    for seeds, stretch in ((1, 1), (10, 1), (10, 30)):
        for workers in (16, 128, 1024):
            measure(rows, seeds, stretch, workers)
    measure_threads(rows)
    for stop_at in (0.2, 0.5):
        measure_stop(rows, stop_at)


if __name__ == "__main__":
    main(*sys.argv[1:])

"""`fsrun sweep`."""

from pathlib import Path

from fsrun.cli.status import DONE
from fsrun.cli.views.live import run_live
from fsrun.cli.views.sweep_progress import SweepProgress
from fsrun.cli.views.terminal import duration, note, say
from fsrun.cli.views.verdicts import for_problems
from fsrun.engine.sweep.head_start import with_head_start
from fsrun.engine.sweep.plan import Plan, Sweep
from fsrun.engine.sweep.resuming import preview, resumed
from fsrun.notices import counted
from fsrun.request.sweep import Request
from fsrun.system.machine import usable_cpus


def run_sweep(request: Request, dry_run: bool) -> int:
    sweep, workers, out, cluster = request
    if dry_run:
        plan = preview(sweep, out)
        _print_plan(sweep, plan, min(workers or usable_cpus(), plan.tasks), out)
        return DONE
    with resumed(sweep, out) as (plan, grid, store):
        note(_heading(sweep, out))
        progress = SweepProgress(grid, sweep.tasks, out)
        if plan.tasks:
            plan = plan if cluster else with_head_start(plan)
            return run_live(plan, workers, cluster, store, progress)
        progress.print_summary()
        stored = "the one result is" if sweep.tasks == 1 else f"all {sweep.tasks:,} results are"
        say(f"Nothing to run: {stored} in {out}.")
        return DONE


def _heading(sweep: Sweep, out: Path) -> str:
    counts = len(sweep.variants), len(sweep.instances), len(sweep.seeds)
    shape = " × ".join(map(counted, counts, ("variant", "instance", "seed")))
    aim = for_problems(instance.model.label for instance in sweep.instances)
    return f"{shape}{aim}, budget {sweep.budget.label} → {out}"


def _print_plan(sweep: Sweep, plan: Plan, workers: int, out: Path) -> None:
    say(_heading(sweep, out))
    say(f"Variants: {' '.join(variant.name for variant in sweep.variants)}")
    say(f"Instances: {' '.join(instance.name for instance in sweep.instances)}")
    stored = sweep.tasks - plan.tasks
    say(f"{counted(sweep.tasks, 'task')}: {stored:,} stored, {plan.tasks:,} to run.")
    if plan.tasks:
        estimate = duration(max(plan.seconds / min(workers, usable_cpus()), 1))
        say(f"Roughly {estimate} on {counted(workers, 'worker')}, after start-up.")

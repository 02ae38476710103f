"""`fsrun tune`."""

from fsrun.cli.status import DONE, FAILED, INTERRUPTED
from fsrun.cli.views.live import run_live
from fsrun.cli.views.terminal import note, say
from fsrun.cli.views.tuning_progress import TuningProgress
from fsrun.cli.views.verdicts import for_problems
from fsrun.engine.tuning.plan import Tuning
from fsrun.engine.tuning.question import Sample
from fsrun.engine.tuning.resuming import resumed
from fsrun.notices import counted
from fsrun.request.tune import Request
from fsrun.tuning.config_file import write_config
from fsrun.tuning.verdict import unfairness, verdict_of, warn_if_test_is_spent


def run_tune(request: Request) -> int:
    out, workers, cluster = request.settings.out, request.workers, request.cluster
    with resumed(request.question, out) as (history, store):
        note(_heading(request))
        warn_if_test_is_spent(history)
        progress = TuningProgress(history)
        if history.is_complete:
            progress.print_summary()
            say(f"Nothing to run: this tuning is complete in {out}.")
        elif run_live(Tuning(history), workers, cluster, store, progress) == INTERRUPTED:
            return INTERRUPTED
        verdict = verdict_of(history)
        config = write_config(request, history, verdict, store)
    say()
    for line in [*unfairness(history), *verdict.lines]:
        say(line)
    say(f"To run it again: fsrun sweep --config {config}")
    # That a setting fails is a finding of the search, unless it is the winner.
    return FAILED if verdict.winner.test_error else DONE


def _heading(request: Request) -> str:
    def shape(sample: Sample) -> str:
        return (
            f"{counted(len(sample.instances), 'instance')} × {counted(len(sample.seeds), 'seed')}"
        )

    question = request.question
    aim = for_problems(instance.model.label for instance in question.search.instances)
    name = question.defaults.plain_name
    return (
        f"Tuning {name} on {shape(question.search)}{aim}, to test on {shape(question.test)}, "
        f"budget {question.budget.label} → {request.settings.out}"
    )

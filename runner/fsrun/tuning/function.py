"""`fsrun.tune`."""

import os
import signal
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fsrun.notices import counted, warn
from fsrun.request.axes import Varied
from fsrun.request.inputs import InstanceLike, Words, as_list, parse_budget, seed_words
from fsrun.request.literals import ClockName, ObjectiveName, ShopName
from fsrun.request.selection import expand_home
from fsrun.request.terms import parse_terms
from fsrun.request.variants import VariantLike

if TYPE_CHECKING:
    from fsrun.request.tune import Request

_Instances = InstanceLike | Iterable[InstanceLike]
_Seeds = int | str | Iterable[int] | None


@dataclass(frozen=True, kw_only=True)
class Tuned:
    """What `tune` found.

    Attributes:
        variant: The winner's name, as in the stored results.
        parameters: Its value of each parameter that was varied. If the defaults have won, it lacks
            those that they leave to the solver.
        defaults: The name of the variant that it had to beat. It is a stand-in if a parameter has
            no default.
        significant: Whether it is significantly better than that in a fair test.
        gain: By how many per cent it is better there. None if the two were not compared, as when
            the defaults have won.
        p: Of Wilcoxon's two-sided test over those instances, or None likewise.
        verdict: The same in words.
        config: The path of `tuned.toml`.
    """

    variant: str
    parameters: dict[str, Any]
    defaults: str
    significant: bool
    gain: float | None
    p: float | None
    verdict: str
    config: Path


def tune(
    variant: VariantLike,
    vary: Varied,
    instances: _Instances,
    *,
    test_instances: _Instances | None = None,
    trials: int = 50,
    objective: ObjectiveName = "makespan",
    shop: ShopName = "plain",
    plan_start: str | date | None = None,
    ignore: str | Iterable[str] = (),
    seeds: _Seeds = None,
    test_seeds: _Seeds = None,
    seed: int = 0,
    iterations: int | None = None,
    time_limit: float | str | None = None,
    time_factor: float | None = None,
    clock: ClockName = "wall",
    warm_up: bool = True,
    workers: int | None = None,
    out: str | os.PathLike[str] = "outputs/tune",
    address: str | None = None,
) -> Tuned:
    """Search for a variant's best setting, and test it against the defaults on unseen instances.

    It runs as `sweep` does, and the same call resumes. A setting that fails loses, with a warning.

    Args:
        variant: A name, or a function of `(times, seed, budget)` with further arguments.
        vary: Each parameter's range or choices, as in `{"d": range(1, 9), "t": "0.1..2.0"}`.
        instances: To search on, as for `sweep`.
        test_instances: To test on. By default, about a third of `instances` is held out.
        trials: How many settings to try beside the defaults.
        objective, shop, plan_start, ignore: As for `solve`.
        seeds: For the search's runs. By default, enough for ten runs of a setting.
        test_seeds: For the test's runs. By default, as many others.
        seed: For the proposals, and the order of the instances.
        iterations, time_limit, time_factor, clock, warm_up: As for `solve`.
        workers, out, address: As for `sweep`.
    """
    from fsrun.request.tune import Settings, resolve  # it imports pyarrow, which `solve` spares

    settings = Settings(
        variant=variant,
        vary=vary,
        instances=as_list(instances),
        test_instances=None if test_instances is None else as_list(test_instances),
        trials=trials,
        seeds=_as_words(seeds),
        test_seeds=_as_words(test_seeds),
        seed=seed,
        budget=parse_budget(iterations, time_limit, time_factor, clock),
        terms=parse_terms(objective, shop, plan_start, ignore),
        warm_up=warm_up,
        workers=workers,
        out=expand_home(os.fspath(out)),
        address=address,
    )
    return _run(resolve(settings))


def _as_words(seeds: _Seeds) -> Words | None:
    return seeds if seeds is None or isinstance(seeds, str) else seed_words(seeds)


def _run(request: "Request") -> Tuned:
    from fsrun.engine.driver import run_work
    from fsrun.engine.tuning.plan import Tuning
    from fsrun.engine.tuning.resuming import resumed
    from fsrun.system.signals import deferred_signals
    from fsrun.tuning.config_file import write_config
    from fsrun.tuning.verdict import unfairness, verdict_of, warn_if_test_is_spent

    with resumed(request.question, request.settings.out) as (history, store):
        if not history.is_complete:
            warn_if_test_is_spent(history)
            work, workers, cluster = Tuning(history), request.workers, request.cluster
            with deferred_signals(signal.SIGINT) as should_stop:
                run_work(work, workers, cluster, store, history.follow, should_stop)
            if should_stop():
                raise KeyboardInterrupt
        verdict = verdict_of(history)
        config = write_config(request, history, verdict, store)
    if errors := [trial.error for trial in history.trials.values() if trial.error]:
        warn(f"{counted(len(errors), 'setting')} failed, such as {errors[0]}")
    if unfair := unfairness(history):
        warn(" ".join(unfair))
    return Tuned(
        variant=verdict.winner.name,
        parameters=history.setting_of(verdict.winner),
        defaults=history.defaults.name,
        significant=verdict.is_significant,
        gain=verdict.gain,
        p=verdict.p,
        verdict="\n".join(verdict.lines),
        config=config,
    )

"""Picks a tuning up from its results folder."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyarrow as pa

from fsrun.engine.tuning.history import History
from fsrun.engine.tuning.question import Question
from fsrun.errors import InputError
from fsrun.notices import listed
from fsrun.results import fairness, tuning_files
from fsrun.results.schema import IDENTITY
from fsrun.results.store import Store, open_store

_COLUMNS = list(dict.fromkeys([*IDENTITY, "value", *fairness.COLUMNS]))
_DIFFERENCES = {
    "variant": "--variant",
    "solver_hash": "version of the solver",
    "vary": "--vary",
    "budget": "budget",
    "instances": "instances or problem",
    "test_instances": "test instances",
    "seeds": "--seeds",
    "test_seeds": "--test-seeds",
    "seed": "--seed",
}


@contextmanager
def resumed(question: Question, folder: Path) -> Iterator[tuple[History, Store]]:
    """What the folder has of this tuning, and the folder, taken for writing."""
    parts: list[pa.Table] = []
    with open_store(folder, lambda runs: parts.append(runs.select(_COLUMNS))) as store:
        history = History(question)
        if any(part.num_rows for part in parts):
            _check_same(question.identity(), folder)
            _replay(history, folder, parts)
        else:  # whatever was decided here, it rests on no result
            tuning_files.begin_tuning(store, question.identity())
        parts.clear()
        yield history, store


def _check_same(identity: dict[str, Any], folder: Path) -> None:
    """Else the search could learn from what was once its test, or race unlike runs."""
    if (stored := tuning_files.read_question(folder)) is None:
        raise InputError(f"{folder} has results that are not a tuning's; choose another --out")
    if changed := [what for key, what in _DIFFERENCES.items() if stored.get(key) != identity[key]]:
        raise InputError(
            f"the tuning in {folder} differs from this one in its {listed(changed)}; "
            "only --trials may change, so repeat its command or choose another --out"
        )


def _replay(history: History, folder: Path, parts: list[pa.Table]) -> None:
    try:
        for decision in tuning_files.read_decisions(folder):
            history.apply(decision)
    except (LookupError, TypeError, ValueError) as error:
        path = folder / tuning_files.DECISIONS
        raise InputError(f"{path} is damaged; choose another --out") from error
    for part in parts:
        for row in part.to_pylist():
            history.add_run(row)

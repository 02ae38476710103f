"""Which stored runs count in a comparison: each task once, by its solver's last version."""

from typing import Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fsrun.analysis.narrowing import Stored
from fsrun.notices import counted
from fsrun.results.schema import IDENTITY
from fsrun.solvers.budget import Budget


def counting_runs(stored: Stored, problems: list[str]) -> tuple[pa.Table, list[str]]:
    """With remarks on what is left out."""
    if len(problems) < 2:
        return _counting(stored)
    parts, remarks = [], []
    for label in problems:  # apart, as a solver may have changed between one problem and the next
        runs, left_out = _counting(stored.only([label]))
        parts.append(runs)
        remarks += [f"{label.capitalize()}: {text}" for text in left_out]
    return pa.concat_tables(parts), remarks


def one_of_each(runs: pa.Table, keys: list[str], row: Literal["min", "max"]) -> pa.Table:
    """The first or the last of the rows that agree in these columns."""
    numbered = runs.select(keys).append_column("row", pa.array(np.arange(runs.num_rows)))
    kept = numbered.group_by(keys).aggregate([("row", row)])[f"row_{row}"].to_numpy()
    return runs.take(np.sort(kept)) if len(kept) < runs.num_rows else runs


def _counting(stored: Stored) -> tuple[pa.Table, list[str]]:
    """A task counts by its last run, in the first folder that has one."""
    latest, on_versions = _latest_versions(stored)
    last_runs = one_of_each(latest.runs, [*IDENTITY, "folder"], "max")
    counting = one_of_each(last_runs, [*IDENTITY, "is_raced"], "min")
    repeats = {
        "that the same folder has run again since": latest.runs.num_rows - last_runs.num_rows,
        "that an earlier folder has too": last_runs.num_rows - counting.num_rows,
    }
    on_repeats = [
        f"Left out {counted(runs, 'run')} {why}." for why, runs in repeats.items() if runs
    ]
    return counting, [*_on_failing_solvers(latest), *on_versions, *on_repeats]


def _latest_versions(stored: Stored) -> tuple[Stored, list[str]]:
    """A solver's last attempt tells which version that is, even if it failed."""
    columns = ["variant", "solver_hash", "finished_at"]
    attempts = pa.concat_tables(rows.select(columns) for rows in stored)
    last_attempts = attempts.group_by(columns[:2]).aggregate([("finished_at", "max")])
    versions: dict[str, list[str | None]] = {}
    for version in last_attempts.sort_by("finished_at_max").to_pylist():
        versions.setdefault(version["variant"], []).append(version["solver_hash"])
    remarks = []
    for name, (*earlier, _) in versions.items():
        if earlier:
            hashes = pa.array(earlier, pa.string())  # a built-in solver's first revision has none
            is_old = (pc.field("variant") == name) & pc.field("solver_hash").isin(hashes)
            kept = Stored(*(rows.filter(~is_old) for rows in stored))
            if runs := stored.runs.num_rows - kept.runs.num_rows:
                remarks.append(f"Left out {counted(runs, 'run')} of earlier versions of {name}.")
            stored = kept
    return stored, remarks


def _on_failing_solvers(stored: Stored) -> list[str]:
    finished, failed = ({*rows["variant"].unique().to_pylist()} for rows in stored)
    attempts = stored.failures.group_by(["variant", "budget"]).aggregate([]).to_pylist()
    aiming = {row["variant"] for row in attempts if Budget.of_label(row["budget"]).target}
    return [
        f"{name} has only failed, so it "
        + ("has missed its target every time." if name in aiming else "is not ranked.")
        for name in sorted(failed - finished)
    ]

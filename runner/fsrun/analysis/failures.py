"""Which stored failures still count against their solver."""

from operator import itemgetter

import pyarrow as pa
import pyarrow.compute as pc

from fsrun.results.schema import IDENTITY

_COLUMNS = [*IDENTITY, "problem", "is_raced", "folder", "finished_at"]
_task, _solver = itemgetter(*IDENTITY, "is_raced"), itemgetter("problem", "variant")


def standing_failures(runs: pa.Table, failures: pa.Table) -> pa.Table:
    """Those of the solvers' versions in `runs`, which has each task once, that no run overrides.

    A later run does, and so does one from an earlier folder.
    """
    if not failures.num_rows:
        return failures
    failures, runs = failures.sort_by("finished_at"), runs.select(_COLUMNS)
    attempts = failures.select(_COLUMNS).to_pylist()
    ranked = runs.group_by(["problem", "variant", "solver_hash"]).aggregate([]).to_pylist()
    versions = {_solver(row): row["solver_hash"] for row in [*attempts, *ranked]}
    for column in ("variant", "fingerprint", "seed"):  # as there may be millions
        runs = runs.filter(pc.is_in(runs[column], failures[column].unique()))
    run_of = {_task(run): run for run in runs.to_pylist()}
    stands = []
    for failure in attempts:
        run = run_of.get(_task(failure))
        is_overridden = run is not None and (
            run["finished_at"] >= failure["finished_at"] or run["folder"] < failure["folder"]
        )
        stands.append(not is_overridden and failure["solver_hash"] == versions[_solver(failure)])
    return failures.filter(pa.array(stands))

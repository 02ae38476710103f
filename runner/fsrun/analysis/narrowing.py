"""The user's choice among stored runs and failures."""

import fnmatch
from dataclasses import dataclass
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from fsrun import catalogue
from fsrun.analysis.problems import Problem
from fsrun.catalogue.sets import catalogue_entries
from fsrun.errors import InputError, nearest
from fsrun.problem.model import Objective, Shop
from fsrun.problem.posing import Terms
from fsrun.results.rows import Row
from fsrun.solvers.names import SETS


@dataclass(frozen=True)
class ProblemFilter:
    """None stands for any."""

    objective: Objective | None = None
    shop: Shop | None = None

    def admits(self, problem: Problem) -> bool:
        return self.objective in (None, problem.objective) and self.shop in (None, problem.shop)

    @property
    def words(self) -> str:
        parts = [self.objective and self.objective.noun, self.shop and f"the {self.shop} shop"]
        return " in ".join(filter(None, parts))

    def unmet(self, held: list[str]) -> InputError:
        return InputError(
            f"these results have nothing for {self.words}; they hold {', '.join(held)}"
        )


ANY_PROBLEM = ProblemFilter()


class Stored(NamedTuple):
    runs: pa.Table
    failures: pa.Table

    def distinct(self, *columns: str) -> list[Row]:
        keys = list(columns)
        both = pa.concat_tables(table.select(keys) for table in self)
        return list(both.group_by(keys).aggregate([]).to_pylist())

    def only(self, problems: list[str]) -> "Stored":
        return self.like([{"problem": label} for label in problems])

    def like(self, rows: list[Row], *columns: str) -> "Stored":
        """What has the same problem as one of the rows, and the same text in these columns."""
        keys = ["problem", *columns]
        wanted = pa.array([":".join(row[key] for key in keys) for row in rows], pa.string())

        def filtered(table: pa.Table) -> pa.Table:
            joined = pc.binary_join_element_wise(*table.select(keys).columns, ":")
            return table.filter(pc.is_in(joined, wanted))

        return Stored(*map(filtered, self))

    @property
    def problems(self) -> list[str]:
        return sorted(row["problem"] for row in self.distinct("problem"))


def of_problems(stored: Stored, wanted: ProblemFilter, is_optional: bool) -> Stored:
    held = stored.problems
    chosen = [label for label in held if wanted.admits(Problem.labelled(label))]
    if chosen == held:
        return stored
    if not chosen and not is_optional:
        raise wanted.unmet(held)
    return stored.only(chosen)


def named(stored: Stored, column: str, words: list[str], is_optional: bool, scope: str) -> Stored:
    """`scope` says how the results were narrowed before."""
    rows = stored.distinct(column, "fingerprint", "problem")
    matches = {word: _matching(word, column, rows) for word in words}
    unknown = [word for word, found in matches.items() if not found]
    if unknown and not is_optional:
        raise not_in_results(column, unknown[0], sorted({row[column] for row in rows}), scope)
    return stored.like([row for found in matches.values() for row in found], column)


def not_in_results(what: str, word: str, known: list[str], scope: str = "") -> InputError:
    hint = f"; did you mean {nearest(word, known)!r}?" if known else ""
    return InputError(f"these results have no {what} {word!r}{scope and f' for {scope}'}{hint}")


def _matching(word: str, column: str, rows: list[Row]) -> list[Row]:
    found = [row for row in rows if row[column].lower() == word.lower()]
    if not found and column == "instance":
        found = _in_set(word, rows)
    elif not found and column == "variant":
        found = [row for row in rows if word == "all" or row[column] in SETS.get(word, ())]
    return found or [row for row in rows if fnmatch.fnmatch(row[column], word)]


def _in_set(word: str, rows: list[Row]) -> list[Row]:
    members = {}
    for label in {row["problem"] for row in rows}:  # which instances are open depends on it
        problem = Problem.labelled(label)
        entries = catalogue_entries(word, Terms(objective=problem.objective, shop=problem.shop))
        members[label] = {entry.name for entry in entries}
    return [row for row in rows if _name_in_catalogue(row) in members[row["problem"]]]


def _name_in_catalogue(row: Row) -> str | None:
    """It has fingerprints only for the problems with published values. Else the name must do."""
    if entry := catalogue.look_up(row["fingerprint"]):
        return entry.name
    is_a_namesake = catalogue.named(row["instance"], row["problem"])
    return None if is_a_namesake else str(row["instance"])

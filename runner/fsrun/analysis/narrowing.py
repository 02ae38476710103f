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
from fsrun.problem.model import CLASSIC, Objective, Shop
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

    def only(self, column: str, names: list[str]) -> "Stored":
        wanted = pa.array(names, pa.string())
        return Stored(*(table.filter(pc.is_in(table[column], wanted)) for table in self))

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
    return stored.only("problem", chosen)


def named(stored: Stored, column: str, words: list[str], is_optional: bool, scope: str) -> Stored:
    """`scope` says how the results were narrowed before."""
    rows = stored.distinct(column, "fingerprint", "problem")
    matches = {word: _matching(word, column, rows) for word in words}
    unknown = [word for word, found in matches.items() if not found]
    if unknown and not is_optional:
        raise not_in_results(column, unknown[0], sorted({row[column] for row in rows}), scope)
    return stored.only(column, [name for found in matches.values() for name in found])


def not_in_results(what: str, word: str, known: list[str], scope: str = "") -> InputError:
    hint = f"; did you mean {nearest(word, known)!r}?" if known else ""
    return InputError(f"these results have no {what} {word!r}{scope and f' for {scope}'}{hint}")


def _matching(word: str, column: str, rows: list[Row]) -> list[str]:
    known = sorted({row[column] for row in rows})
    found = [name for name in known if name.lower() == word.lower()]
    if not found and column == "instance":
        names = {entry.name for entry in catalogue_entries(word)}
        found = [row[column] for row in rows if _name_in_catalogue(row) in names]
    elif not found and column == "variant":
        found = [name for name in known if word == "all" or name in SETS.get(word, ())]
    return found or fnmatch.filter(known, word)


def _name_in_catalogue(row: Row) -> str | None:
    if entry := catalogue.look_up(row["fingerprint"]):
        return entry.name
    # The catalogue knows a fingerprint only under the problems that have published values.
    return None if row["problem"] == CLASSIC.label else str(row["instance"])

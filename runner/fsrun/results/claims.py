"""Solutions that files claim to have: records, results, published tables and bare permutations."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from fsrun.errors import InputError
from fsrun.problem import catalogue, checker
from fsrun.problem.catalogue import plain_name
from fsrun.problem.delimited import read_lines
from fsrun.problem.given import Given
from fsrun.problem.instance import Instance
from fsrun.problem.reading import read_text
from fsrun.results.rows import is_own_work

_NAME = ("instance", "name")
_JOB_LIST = re.compile(r"[0-9\s,;\[\]()]*")


@dataclass(frozen=True)
class Claim:
    place: str
    jobs: str  # as written, counted from 0 or 1
    source: str
    name: str = ""  # empty for a bare permutation
    fingerprint: str = ""
    cmax: int | None = None
    started_from: str = ""
    found_by: str = ""
    fault: str = ""  # what was wrong already in reading it

    def check(self, instance: Instance) -> Given:
        """Recompute it with the plain checker. Raises ValueError with the reason if it is wrong."""
        if self.fault:
            raise ValueError(self.fault)
        if not _JOB_LIST.fullmatch(self.jobs):
            raise ValueError("the permutation is not a list of job numbers")
        jobs = [int(job[:20]) for job in re.findall("[0-9]+", self.jobs)]
        if len(jobs) != instance.n:
            raise ValueError(f"has {len(jobs)} jobs, but {instance.name} has {instance.n}")
        first = min(*jobs, 1)
        if absent := set(range(first, first + instance.n)) - set(jobs):
            raise ValueError(f"job {min(absent)} is missing")
        permutation = tuple(job - first for job in jobs)
        cmax = checker.makespan(instance, permutation)
        if self.cmax not in (None, cmax):
            raise ValueError(f"claims Cmax {self.cmax}, but gives {cmax}")
        return Given(
            permutation, cmax, self.started_from or (self.source and f"{self.source} (Cmax {cmax})")
        )


class Matcher:
    """Finds the instance that a claim is about, by its times where they are known."""

    def __init__(self, instances: list[Instance]) -> None:
        self._instances = instances
        self._by_fingerprint = {instance.fingerprint: instance for instance in instances}
        self._by_name = {plain_name(instance.name): instance for instance in instances}

    def instance_of(self, claim: Claim) -> Instance | None:
        if claim.fingerprint:
            return self._by_fingerprint.get(claim.fingerprint)
        if not claim.name:
            if len(self._instances) != 1:
                raise InputError(f"{claim.place}: a bare permutation needs exactly one instance")
            return self._instances[0]
        if (entry := catalogue.named(claim.name)) and entry.fingerprint in self._by_fingerprint:
            return self._by_fingerprint[entry.fingerprint]
        return self._by_name.get(plain_name(claim.name))


def read_claims(path: Path) -> Iterator[Claim]:
    if path.is_dir():
        yield from _from_results(path)
        return
    text = read_text(path)
    if text.strip() and _JOB_LIST.fullmatch(text):
        yield Claim(str(path), text, path.name)
        return
    for line in read_lines(text, str(path), _NAME, ("permutation",)):
        if not line.text(*_NAME):
            raise InputError(f"{line.place}: names no instance")
        try:
            cmax, fault = line.number("cmax", "ub"), ""
        except InputError:
            cmax, fault = None, f"Cmax {line.text('cmax', 'ub')[:20]!r} is not a whole number"
        yield Claim(
            line.place,
            line.text("permutation"),
            line.text("source") or path.name,
            line.text(*_NAME),
            cmax=cmax,
            started_from=line.text("started_from"),
            found_by="fsrun" if line.text("found_at") else line.text("ubfoundby", "source"),
            fault=fault,
        )


def _from_results(folder: Path) -> Iterator[Claim]:
    from fsrun.results.store import RECORDS, read_runs  # pyarrow is slow to import

    if not (folder / "runs").is_dir():
        raise InputError(f"{folder} is not a results folder: it has no runs/")
    columns = ["instance", "fingerprint", "variant", "seed", "cmax", "permutation", "started_from"]
    for row in read_runs(folder, [*columns, "start_hash", "start_cmax"]):
        task = f"{row['variant']} seed {row['seed']}"
        yield Claim(
            f"{folder}, {row['instance']} {task}",
            str(row["permutation"]),
            f"fsrun {task}",
            row["instance"],
            row["fingerprint"],
            row["cmax"],
            row["started_from"] or "",
            found_by="fsrun" if is_own_work(row) else row["started_from"] or "",
        )
    if (folder / RECORDS).exists():
        yield from read_claims(folder / RECORDS)


def best_starts(claims: Iterable[Claim], instances: list[Instance]) -> dict[str, Given]:
    """Each instance's first best solution, checked, by fingerprint."""
    matcher, best = Matcher(instances), dict[str, Given]()
    for claim in claims:
        if not claim.jobs or not (instance := matcher.instance_of(claim)):
            continue
        earlier = best.get(instance.fingerprint)
        if earlier and claim.cmax is not None and claim.cmax >= earlier.cmax:
            continue
        try:
            given = claim.check(instance)
        except ValueError as error:
            raise InputError(f"{claim.place}: {error}") from error
        if not earlier or given.cmax < earlier.cmax:
            best[instance.fingerprint] = given
    return best

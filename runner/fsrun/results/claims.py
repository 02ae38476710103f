"""Solutions that a file claims to have, and whether they hold."""

import re
from dataclasses import dataclass

from fsrun import catalogue
from fsrun.catalogue import Entry, plain_name
from fsrun.errors import InputError
from fsrun.notices import counted
from fsrun.problem import checker
from fsrun.problem.given import Given
from fsrun.problem.instance import Instance, job_label, value_decimals
from fsrun.problem.model import Model
from fsrun.problem.units import as_number, as_text
from fsrun.reading.cells.cell import Cell
from fsrun.reading.titled import Item, scaled_readings
from fsrun.results.stated import UNSTATED, Stated

_ARROW = r"\s*(?:->|[-–—>→])\s*"
JOB_LIST = re.compile(rf"(?:[0-9]+(?:{_ARROW}(?=[0-9]))?|[\s,;\[\]()])*+")
LAST_END = "last end"  # of a schedule
_CMAX = ("cmax", "ub", "makespan")
_YES = ("true", "1", "yes", "proven")
_NO_FIGURES = Item("", {})


@dataclass(frozen=True)
class Claim:
    place: str
    jobs: str | tuple[str, ...]  # a list as it is written, or each job as a schedule calls it
    source: str
    name: str = ""  # empty for a bare permutation
    fingerprint: str = ""
    figures: Item = _NO_FIGURES  # by their titles, in the instance's own unit
    started_from: str = ""
    found_by: str = ""
    stated: Stated = UNSTATED
    has_floats: bool = False  # which hold fewer digits than the times may have

    @property
    def cmax(self) -> Cell:
        return self.figures.cell(_CMAX)

    def entry(self, goes_by_name: bool = False) -> Entry | None:
        """The catalogue's. Where there is a fingerprint, a name does not count unless asked for."""
        entry = catalogue.look_up(self.fingerprint) if self.fingerprint else None
        is_by_name = goes_by_name or not self.fingerprint
        return entry or (catalogue.named(self.name) if is_by_name and self.name else None)

    def check(self, instance: Instance) -> Given:
        """Recompute it with the plain checker. Raises ValueError with the reason if it is wrong."""
        model = instance.model
        if not self.stated.fits(model):
            raise ValueError(f"is for another problem than {model.label}")
        permutation = self._permutation(instance)
        cmax, value = checker.score(instance, permutation)
        heading = model.objective.heading
        self._compare(heading, self._value(model), value, value_decimals(instance))
        if self.stated != UNSTATED:
            self._compare(heading, self.figures.cell(("value",)), value, value_decimals(instance))
        claimed_cmax = self.figures.cell(("cmax", "makespan", LAST_END))
        self._compare("Cmax", claimed_cmax, cmax, instance.decimals)
        return self._given(instance, permutation, value)

    def evaluate(self, instance: Instance) -> Given:
        """Its order on this instance, whatever figures it claims."""
        permutation = self._permutation(instance)
        return self._given(instance, permutation, checker.score(instance, permutation).value)

    def has_order_for(self, instance: Instance) -> bool:
        try:
            return bool(self._permutation(instance))
        except ValueError:
            return False

    def least_claimed(self, instance: Instance) -> int:
        """Its value, unchecked; or −1."""
        readings = scaled_readings(self._value(instance.model), value_decimals(instance))
        return min(readings, default=-1)

    def lower_bound(self, instance: Instance, value: int) -> int:
        """That it claims, or 0. Raises ValueError if it does not go with the order's value."""
        cell, decimals = self.figures.cell(("lower bound",)), value_decimals(instance)
        is_optimal = self.figures.text("optimal").lower() in _YES
        if self._reads_as(cell, value, decimals):
            return value
        if not (readings := scaled_readings(cell, decimals)):
            return value if is_optimal else 0
        if min(readings) > value:
            raise ValueError(f"its lower bound {cell.text[:20]} is above its own value")
        if is_optimal:
            raise ValueError(f"claims to be optimal, but its lower bound is {cell.text[:20]}")
        return min(readings)

    def _value(self, model: Model) -> Cell:
        noun = model.objective.noun
        titles = ("value", noun, f"total {noun}", "ub") if model.objective.is_sum else _CMAX
        # Beside plain makespans, `best` is more often a published value.
        last_resort = () if model.is_classic else ("best",)
        return self.figures.cell((*titles, "value", "objective value", *last_resort))

    def _compare(self, heading: str, claimed: Cell, actual: int, decimals: int) -> None:
        if not claimed.text or self._reads_as(claimed, actual, decimals):
            return
        if not decimals and not scaled_readings(claimed, decimals):
            raise ValueError(f"{heading} {claimed!r} is not a whole number")
        shown = as_text(actual, decimals)
        raise ValueError(f"claims {heading} {claimed.text[:20]}, but gives {shown}")

    def _reads_as(self, cell: Cell, number: int, decimals: int) -> bool:
        is_rounded = self.has_floats and cell.text == str(as_number(number, decimals))
        return is_rounded or number in scaled_readings(cell, decimals)

    def _given(self, instance: Instance, permutation: tuple[int, ...], value: int) -> Given:
        worth = f"{instance.model.objective.heading} {as_text(value, value_decimals(instance))}"
        credit = self.started_from or (self.source and f"{self.source} ({worth})")
        return Given(permutation, value, credit)

    def _permutation(self, instance: Instance) -> tuple[int, ...]:
        if isinstance(self.jobs, str):
            return self._by_name(self.jobs, instance) or _by_number(self.jobs, instance)
        return _by_label(self.jobs, instance)

    def _by_name(self, text: str, instance: Instance) -> tuple[int, ...]:
        """As `solve` prints an order. In a table, numbers are always positions."""
        if not instance.job_names or (self.name and JOB_LIST.fullmatch(text)):
            return ()
        positions = {name: job for job, name in enumerate(instance.job_names)}
        for separator in (r"\s", ",", ";", "[\r\n]", r"\s[-–—]\s|->|[>→]", _ARROW):
            names = filter(None, map(str.strip, re.split(separator, text)))
            jobs = [positions.get(name, -1) for name in names]
            if checker.is_permutation(instance, jobs):
                return tuple(jobs)
        return ()


def _by_number(text: str, instance: Instance) -> tuple[int, ...]:
    if not JOB_LIST.fullmatch(text):
        names = " or of all the jobs' names" if instance.job_names else ""
        raise ValueError(f"the permutation is not a list of job numbers{names}")
    jobs = [int(job[:20]) for job in re.findall("[0-9]+", text)]
    _check_count(len(jobs), instance)
    first = min(*jobs, 1)
    if absent := set(range(first, first + instance.n)) - set(jobs):
        raise ValueError(f"job {min(absent)} is missing")
    return tuple(job - first for job in jobs)


def _by_label(labels: tuple[str, ...], instance: Instance) -> tuple[int, ...]:
    jobs = {job_label(instance, job): job for job in range(instance.n)}
    _check_count(len(labels), instance)
    if absent := jobs.keys() - set(labels):
        raise ValueError(f"job {min(absent, key=jobs.__getitem__)} is missing")
    return tuple(jobs[label] for label in labels)


def _check_count(jobs: int, instance: Instance) -> None:
    if jobs != instance.n:
        raise ValueError(f"has {counted(jobs, 'job')}, but {instance.name} has {instance.n:,}")


class Matcher:
    """Finds the instance that a claim is about, by its fingerprint where that is known."""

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

"""The benchmark instances that fsrun knows, and their published bounds."""

import csv
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from fsrun.problem.instance import Instance
from fsrun.problem.taillard import generate_times


@dataclass(frozen=True)
class Entry:
    name: str
    fingerprint: str
    n: int
    m: int
    seed: int
    lb_original: int
    ub_original: int
    lb_best: int
    ub_best: int
    lb_source: str
    ub_source: str

    @property
    def size(self) -> str:
        return f"{self.n}x{self.m}"

    @property
    def is_open(self) -> bool:
        return self.lb_best < self.ub_best

    def generate(self) -> Instance:
        return Instance(self.name, generate_times(self.n, self.m, self.seed))


@cache
def _by_fingerprint() -> dict[str, Entry]:
    table = files(__package__).joinpath("taillard.csv").read_text("utf-8")
    listed = (
        Entry(
            name=row.pop("name"),
            fingerprint=row.pop("fingerprint"),
            lb_source=row.pop("lb_source"),
            ub_source=row.pop("ub_source"),
            **{column: int(value) for column, value in row.items()},
        )
        for row in csv.DictReader(table.splitlines())
    )
    return {entry.fingerprint: entry for entry in listed}


def entries() -> list[Entry]:
    return list(_by_fingerprint().values())


def look_up(fingerprint: str) -> Entry | None:
    return _by_fingerprint().get(fingerprint)

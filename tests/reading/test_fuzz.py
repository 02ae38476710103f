"""Whatever is done to a file, reading it ends in a result or an InputError."""

import random
from collections import Counter

import pytest

from fsrun import notices
from fsrun.catalogue.newer_bounds import best_bounds
from fsrun.errors import InputError
from fsrun.results.claim_files import read_claims
from fsrun.results.starts import best_starts
from support.examples import TOY
from support.files import read, workbook
from support.mutations import mutant, mutated

TABLES = [
    b'instance,cmax,permutation\ntoy,23,2-3-1-4\ntoy,"1,448",1 2 3 4\n',
    b"Name;LB;UB;Permutation\ntoy;20;23; 2 3 1 4\n",
    b"instance,position,job,machine,start,end\ntoy,1,2,1,0,1\ntoy,2,3,1,1,4\ntoy,3,1,1,4,9\n"
    b"toy,4,4,3,21,23\n",
    b'{"instance": "toy", "cmax": 23, "permutation": [1, 2, 0, 3], "variant": "neh", "seed": 0}\n',
    b"toy 20 23\n",
    b"[2, 3, 1, 4]",
]


def ends_well(action):
    try:
        with notices.heard_by(lambda notice: None):
            action()
    except InputError as error:
        assert str(error)  # noqa: PT017 - either outcome is right
        return "refused"
    return "read"


@pytest.mark.parametrize("first_seed", range(0, 1000, 250))
def test_instances(first_seed):
    mutants = map(mutant, range(first_seed, first_seed + 250))
    outcomes = Counter(ends_well(lambda m=m: read(m[0], **m[1])) for m in mutants)
    assert min(outcomes["read"], outcomes["refused"]) > 25


@pytest.mark.parametrize(
    "use",
    [lambda path: best_starts(read_claims(path), [TOY]), lambda path: best_bounds([TOY], path)],
    ids=["solutions", "bounds"],
)
def test_solutions_and_bounds(tmp_path, use):
    book = workbook(S=[["instance", "ub", "permutation"], ["toy", 23, "2 3 1 4"]])
    chance, outcomes = random.Random(0), Counter()
    for data in TABLES * 400 + [book] * 20:
        (tmp_path / "t").write_bytes(mutated(data, chance))
        outcomes[ends_well(lambda: use(tmp_path / "t"))] += 1
    assert min(outcomes["read"], outcomes["refused"]) > 100

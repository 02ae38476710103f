"""A solver's file that starts work as it is imported."""

import pytest

from support.own_solvers import write

# It counts its imports, and so ends the chain itself if fsrun does not.
SCRIPT = """
import fsrun, os
def solve(times, seed, budget, k=1):
    return range(len(times))
with open("imports", "a") as file:
    file.write(".")
assert os.path.getsize("imports") == 1, "imported again"
"""


@pytest.mark.parametrize(
    "call",
    [
        "fsrun.tune(solve, {'k': [1, 5]}, '20x5')",
        "fsrun.sweep(solve, 'ta001')",
        "fsrun.solve('ta001', solve)",
        "fsrun.solve('ta001', 'mine.py:solve')",
    ],
)
def test_it_is_refused_at_once(solve, call):
    write("mine.py", SCRIPT + call)
    status, _, messages = solve("mine.py:solve")
    assert status == 2
    assert 'put that call under `if __name__ == "__main__":`' in messages


def test_built_in_variants_may_run_then_and_any_solver_later(solve):
    write("inner.py", "def solve(times, seed, budget): return [3, 2, 1, 0]")
    write(
        "mine.py",
        """
        import fsrun
        fsrun.solve("ta001", "neh")
        def solve(times, seed, budget):
            return fsrun.solve(times, "inner.py:solve").permutation
        """,
    )
    status, row, _ = solve("mine.py:solve", "--no-warm-up")
    assert (status, row["permutation"]) == (0, [3, 2, 1, 0])

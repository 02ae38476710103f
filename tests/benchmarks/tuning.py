"""How often a tuning finds a planted best setting, and how often it claims a gain that is luck.

Usage: python tests/benchmarks/tuning.py

It uses the real scheduler with two simulated workers, as `tests/engine/tuning/test_search.py` does.
"""

import statistics
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from fsrun.engine.tuning.history import History
from fsrun.tuning.verdict import verdict_of
from support.tunings import PLANTED, really, request_of, rows_of, with_fresh_seeds

GRID, SETTINGS, BEST = ("a=1..10", "b=1..10"), 100, {"a": 6, "b": 3}


def find_planted(solver, trials, tunings=20):
    wins, shares = 0, []
    for seed in range(tunings):
        question = request_of(solver, GRID, "ta031-ta060", trials=trials, seed=seed).question
        history = History(question)
        rows = rows_of(history, really, workers=2)
        wins += history.setting_of(verdict_of(history).winner) == BEST
        shares.append(len(rows) / SETTINGS / len(question.search_blocks))
    runs = f"{statistics.fmean(shares):.0%} of the grid's runs, and at most {max(shares):.0%}"
    print(f"{trials} trials: won {wins} of {tunings}, with {runs}", flush=True)


def tune_noise(solver, tunings=100):
    question, claims = request_of(solver, ["idle=0..1000"], trials=6).question, 0
    for seed in range(tunings):
        history = History(with_fresh_seeds(question, seed))
        rows_of(history, really, workers=2)
        claims += verdict_of(history).is_significant
    print(f"A parameter that only changes the noise: a gain in {claims} of {tunings}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "planted.py").write_text(PLANTED)
        planted = f"{folder}/planted.py:solve"
        find_planted(planted, trials=40)
        find_planted(planted, trials=25)
        tune_noise(planted)

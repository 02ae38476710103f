"""When a setting is shown to be behind another."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy import stats

FEWEST_BLOCKS = 3  # on which a setting can be dropped
_ALPHA = 0.05
_NO_DIFFERENCE = 1e-9


def is_behind(differences: Sequence[float]) -> bool:
    """By a one-sided paired t-test of a setting's costs less its rival's."""
    if len(differences) < FEWEST_BLOCKS or np.mean(differences) < _NO_DIFFERENCE:
        return False
    if np.ptp(differences) < _NO_DIFFERENCE:
        return True
    return bool(stats.ttest_1samp(differences, 0, alternative="greater").pvalue < _ALPHA)


@cache
def looks(blocks: int) -> list[int]:
    """After how many blocks a setting is judged: after each at first, and then each eighth more.

    The look at one block only finds a setting that hangs, before it holds several workers.
    """
    counts = [1, FEWEST_BLOCKS]
    while counts[-1] < blocks:
        counts.append(counts[-1] + max(counts[-1] // 8, 1))
    return [count for count in counts if count < blocks] + [blocks]

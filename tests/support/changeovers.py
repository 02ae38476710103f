"""The toy shop with product families, and ways to write its changeovers."""

import numpy as np

from support.toy_files import JOBS, MACHINES, with_column

FAMILIES = ["Red", "Blue", "Red", "Grey"]
PLAN = with_column("Family", FAMILIES, at=1)
IN_MINUTES = [["Job", "Family", *(f"{name} (min)" for name in MACHINES)], *PLAN[1:]]
IN_HOURS = [["Job", "Family", *(f"{name} (h)" for name in MACHINES)], *PLAN[1:]]
DOWN, ACROSS = ["Grey", "Red", "Green", "Blue"], ["Blue", "Green", "Grey", "Red"]
_LABELS = ["Red", "Blue", "Grey", "Green", *JOBS]


def time(before, after, machine=0):
    """No two are alike, so that a matrix which is turned or shuffled shows."""
    first, second = _LABELS.index(before), _LABELS.index(after)
    return 0 if before == after else 100 * machine + 10 * (first + 1) + second


def matrix(machine=0, corner="", down=DOWN, across=ACROSS, write=lambda value: value):
    rows = [[a, *("" if a == b else write(time(a, b, machine)) for b in across)] for a in down]
    return [[corner, *across], *rows]


def expected(*machines, labels=FAMILIES):
    """[machine][from job][to job], with None for a machine without setups."""
    return [
        [[0 if machine is None else time(a, b, machine) for b in labels] for a in labels]
        for machine in machines
    ]


def by_job(instance):
    kinds = np.arange(instance.n) if instance.families is None else instance.families
    setups = np.broadcast_to(instance.setups, (instance.m, *instance.setups.shape[1:]))
    return setups[:, kinds][:, :, kinds].tolist()

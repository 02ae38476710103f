"""How a Cmax stands against the published one, in words."""

from fsrun.problem.catalogue import Entry


def compare_with_published(cmax: int, bounds: Entry | None, is_proven: bool = False) -> str:
    if not bounds:
        verdict = "no published value"
    elif cmax > bounds.ub_best:
        verdict = f"{cmax - bounds.ub_best} above"
    elif cmax == bounds.ub_best:
        verdict = "equal"
    else:
        verdict = f"record by {bounds.ub_best - cmax}"
        if bounds.ub_unconfirmed and cmax >= bounds.ub_unconfirmed:
            verdict += f" (unconfirmed: {bounds.ub_unconfirmed})"
    return f"{verdict}, optimal" if is_proven else verdict

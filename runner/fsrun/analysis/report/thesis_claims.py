"""The thesis's conclusions, each as a test of one variant against another."""

from typing import NamedTuple

import numpy as np

from fsrun.analysis import statistics
from fsrun.analysis.measures import Measures
from fsrun.analysis.tables import Column, PValues, Table


class _Claim(NamedTuple):
    section: str
    conclusion: str
    better: str  # the variant that should be
    other: str


_CLAIMS = (
    _Claim("8", "Trying orders of tied jobs improves NEH", "mneh500", "neh"),
    _Claim("11", "1,000 orders are better than 500", "mneh1000", "mneh500"),
    _Claim("9.2", "A tenure of 11 beats a very short one", "11e", "5e"),
    _Claim("9.2", "A tenure of 11 beats a long one", "11e", "50e"),
    _Claim("9.2", "A tenure of 11 beats its neighbour 10", "11e", "10e"),
    _Claim("9.2", "A tenure of 11 beats its neighbour 12", "11e", "12e"),
    _Claim("9.2", "A tenure of 7 is next best", "7e", "10e"),
    _Claim("9.2.1", "More iterations help", "v1", "v2"),
    _Claim("9.2.1", "A start from mNEH helps", "v1", "v4"),
    _Claim("9.2.1", "The start matters more than the iterations", "v2", "v4"),
    _Claim("9.3", "A varying tenure is better from m than from 2m", "1m7e50p", "2m7e50p"),
    _Claim("9.6", "A varying tenure beats m alone", "1m7e50p", "1m"),
    _Claim("9.4", "Longer moves are worse", "11e", "15dp"),
    _Claim("9.4", "Longer moves do best with a tenure of 15", "15dp", "11dp"),
    _Claim("9.5", "Still longer moves are worse again", "15dp", "15jdp"),
    _Claim("9.7", "Extra steps improve longer moves", "11dp5p", "11dp"),
    _Claim("9.7", "Five extra steps beat two", "11dp5p", "11dp2p"),
)


def claims_table(measures: Measures, alpha: float) -> Table:
    claims = [claim for claim in _CLAIMS if {claim.better, claim.other} <= set(measures.variants)]
    leads = [
        100 * (measures.column("b_upper", other) - measures.column("b_upper", better))
        for *_, better, other in claims
    ]
    p_values = statistics.holm(np.array([statistics.wilcoxon(lead) for lead in leads])).tolist()
    verdicts = [
        "not shown" if p > alpha else "reversed" if statistics.leans_lower(lead) else "holds"
        for lead, p in zip(leads, p_values, strict=True)
    ]
    columns = [
        Column("§", [claim.section for claim in claims], drop_order=1),
        Column("conclusion", [claim.conclusion for claim in claims]),
        Column("test", [f"{better} over {other}" for *_, better, other in claims]),
        Column("lead", [float(lead.mean()) for lead in leads], 3),
        PValues("p", p_values, 3),
        Column("verdict", verdicts),
    ]
    note = "lead: in points of b_upper. p: Wilcoxon's test, with Holm's correction over this table."
    return Table("thesis-conclusions", "The thesis's conclusions, tested", columns, note)

from pathlib import Path

from fsrun.problem import catalogue, library
from fsrun.results.claims import read_claims

RECORDS = Path(__file__).parents[2] / "outputs" / "published" / "records.csv"


def test_published_records_beat_the_catalogue_and_give_credit():
    """Their Cmax is recomputed where FSRUN_CACHE_DIR has the instance."""
    claims = list(read_claims(RECORDS))
    assert len(claims) == len({claim.name for claim in claims}) > 0
    for claim in claims:
        entry = catalogue.named(claim.name)
        assert entry.lb_best <= int(claim.cmax) < entry.ub_best
        assert sorted(map(int, claim.jobs.split())) == list(range(1, entry.n + 1))
        assert claim.started_from
        if instance := library.load_if_present(entry):
            assert claim.check(instance).cmax == int(claim.cmax)

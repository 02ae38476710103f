"""What a tuning says of its winner."""

import pytest

from fsrun.engine.tuning.history import History
from fsrun.errors import RunError
from fsrun.tuning.verdict import verdict_of
from support.tunings import pretending, request_of, rows_of

pytestmark = pytest.mark.filterwarnings("ignore:No gain can be significant")


def verdict_with(test_values, default_value=100_000, **options):
    """d=5 wins the search. In the test it has these values, an instance each; None fails."""
    names = [f"ta{number:03}" for number in range(31, 31 + len(test_values))]
    by_name = dict(zip(names, test_values, strict=True))

    def value_of(search, instance, seed):
        value = by_name.get(instance.name, 90_000) if search.d == 5 else default_value
        if value is None:
            raise ValueError
        return value

    history = History(request_of(vary=["d=5"], test_instances=names, **options).question)
    rows_of(history, pretending(value_of), workers=2)
    return verdict_of(history)


def test_the_gain_is_that_of_the_test_and_not_of_the_search():
    verdict = verdict_with([99_000] * 6)
    assert (verdict.gain, verdict.p) == (pytest.approx(1, abs=1e-4), 2 / 64)
    assert verdict.lines[-1] == "The winner is significantly better than the defaults."


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ([99_000, 101_000] * 4, "not significantly better than the defaults. You may as well keep"),
        ([100_000] * 8, "better on 0, worse on 0, equal on 8"),
        ([101_000] * 8, "significantly worse"),
        ([99_900] * 19 + [200_000], "not significantly better"),
        ([99_000] * 7 + [None], "it failed a test run: ta038"),
    ],
)
def test_no_gain_is_claimed_without_one(values, words):
    verdict = verdict_with(values)
    assert not verdict.is_significant
    assert words in " ".join(verdict.lines)


def test_many_seeds_do_not_make_up_for_few_instances():
    verdict = verdict_with([99_000] * 5, test_seeds="100-139")
    assert (verdict.is_significant, verdict.p) == (False, 2 / 32)
    assert "Significance needs 6 test instances or more." in verdict.lines[2]


def test_defaults_that_fail_leave_nothing_to_compare_with():
    verdict = verdict_with([99_000] * 6, default_value=None)
    assert (verdict.winner.name, verdict.is_significant, verdict.gain) == ("ig[d=5]", False, None)
    assert "the defaults, which failed" in verdict.lines[1]


def test_with_no_setting_that_works_there_is_no_winner():
    def value_of(*_):
        raise ValueError

    history = History(request_of().question)
    rows_of(history, pretending(value_of), workers=2)
    with pytest.raises(RunError, match=r"every setting failed, such as .* no good"):
        verdict_of(history)

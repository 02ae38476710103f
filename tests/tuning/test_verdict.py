"""What a tuning says of its winner."""

from dataclasses import replace

import pytest

from fsrun.engine.tuning.history import History
from fsrun.errors import RunError
from fsrun.results.fairness import Flaw
from fsrun.solvers.budget import Budget
from fsrun.tuning.verdict import verdict_of, warn_if_test_is_spent
from support.tunings import pretending, request_of, rows_of

pytestmark = pytest.mark.filterwarnings("ignore:No gain can be significant")


def history_with(test_values, default_value=100_000, **options):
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
    return history


def verdict_with(*arguments, **options):
    return verdict_of(history_with(*arguments, **options))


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


def test_a_winner_that_overruns_only_in_the_test_is_not_called_better():
    def seconds_of(search, instance):
        return 10.0 if search.d == 5 and instance.n == 50 else 1.0

    options = {"test_instances": "50x5", "budget": Budget(time_limit=1)}
    history = History(request_of(vary=["d=5"], instances="20x5", **options).question)
    rows_of(history, pretending(lambda search, *_: 9000 - 100 * search.d, seconds_of))
    verdict = verdict_of(history)
    assert not verdict.is_significant
    assert verdict.lines[-2:] == [
        "The test was unfair: ig[d=5] overran the time limit in 10 of 10 runs.",
        "So it cannot tell whether the winner is better than the defaults.",
    ]


@pytest.mark.parametrize(
    ("value", "whose", "flaw", "runs", "words"),
    [
        (99_000, "winner", Flaw.OVERRAN, 1, "is significantly better"),
        (99_000, "winner", Flaw.OVERRAN, 2, "cannot tell"),
        (99_000, "defaults", Flaw.STARVED, 2, "cannot tell"),
        (99_000, "winner", Flaw.STARVED, 8, "is significantly better"),
        (101_000, "winner", Flaw.STARVED, 2, "cannot tell"),
        (101_000, "defaults", Flaw.OVERRAN, 2, "cannot tell"),
        (101_000, "winner", Flaw.OVERRAN, 8, "significantly worse"),
    ],
)
def test_a_lead_counts_unless_more_time_may_explain_it(value, whose, flaw, runs, words):
    history = history_with([value] * 8)
    getattr(history, whose).flaws = dict.fromkeys(history.question.test_blocks[:runs], flaw)
    verdict = verdict_of(history)
    assert words in verdict.lines[-1]
    assert verdict.is_significant == (words == "is significantly better")


def test_a_stand_in_is_not_called_the_defaults():
    history = history_with([99_000] * 6)
    history.question = replace(history.question, stand_ins=("d",))
    lines = verdict_of(history).lines
    assert "no default for d, so ig is only a stand-in" in lines[1]
    assert lines[-1] == "The winner is significantly better than the stand-in."


@pytest.mark.parametrize(
    ("values", "earlier"),
    [([88_000] * 5, set()), ([88_000] * 6, {"ig[d=2]"}), ([88_000] * 5 + [100_000], set())],
)
def test_a_test_that_could_not_be_passed_gives_no_advice(values, earlier):
    history = history_with(values)
    history.contenders |= earlier
    verdict = verdict_of(history)
    assert not verdict.is_significant
    assert "too few" in verdict.lines[-1]
    assert "keep" not in " ".join(verdict.lines)


def test_more_trials_warn_if_no_new_winner_could_pass(recwarn):
    for instances, warnings in ((7, 0), (6, 1)):
        history = history_with([99_000] * instances)
        history.winner = None  # as when the search is taken up again
        warn_if_test_is_spent(history)
        assert sum("cannot be significant" in str(w.message) for w in recwarn) == warnings


def test_defaults_that_fail_without_a_parameter_get_a_hint():
    history = history_with([99_000] * 6, default_value=None)
    history.question = replace(history.question, default_setting={})
    assert "They ran without d;" in verdict_of(history).lines[-1]

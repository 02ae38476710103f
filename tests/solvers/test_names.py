import pytest

from fsrun.errors import InputError
from fsrun.solvers.budget import Budget
from fsrun.solvers.names import THESIS, general_form, parse_variant, select_variants
from support.examples import solved, taillard


def selected(*words):
    return [variant.name for variant in select_variants(words)]


def test_sets_and_globs():
    assert [len(selected(name)) for name in ("thesis", "starts", "all")] == [65, 5, 73]
    assert selected("*jdp", "7JDP", "9dp") == ["7jdp", "11jdp", "15jdp", "20jdp", "9dp"]


@pytest.mark.parametrize(
    ("name", "rules"),
    [
        ("0e", (0, 0, 0, 0, 0)),
        ("6xe", (8, 0, 0, 0, 0)),
        ("9dp", (9, 0, 0, 1, 0)),
        ("3m8e40p", (60, 8, 40, 0, 0)),
        ("1m30e100pdp", (20, 20, 100, 1, 0)),
        ("4dp7p", (4, 0, 0, 1, 7)),
        ("dpztdp9", (20, 12, 50, 1, 9)),
    ],
)
def test_grammar_on_500_jobs_and_20_machines(name, rules):
    assert parse_variant(name).search.rules(500, 20) == rules


def test_iterations_and_starts_of_the_final_versions():
    found = [
        (v.start.name, v.search.iterations_for(500, Budget())) for v in select_variants(["v?"])
    ]
    assert found == [
        ("mneh500", 3107),
        ("mneh500", 500),
        ("neh-maxfirst", 500),
        ("neh-maxfirst", 3107),
    ]


@pytest.mark.parametrize("name", THESIS)
def test_the_general_form_gives_the_same_results(name):
    named = parse_variant(name)
    general = parse_variant(general_form(named))
    assert (general.plain_name, general.start, general.search) == (
        "tabu",
        named.start,
        named.search,
    )
    ours, theirs = (solved(taillard("ta041"), variant.name) for variant in (general, named))
    for column in ("permutation", "trace_value", "iterations"):
        assert ours[column] == theirs[column]


def test_general_forms():
    assert [general_form(parse_variant(name)) for name in ("v1", "v3", "6xe", "dpztdp2")] == [
        "tabu",
        "tabu[iterations=500,start=neh-maxfirst]",
        "tabu[tenure=6,scale=jobs]",
        "tabu[tenure=1,scale=machines,short_tenure=12,short_percent=50,reach=dp,extra_steps=2]",
    ]
    assert not any(name.startswith("tabu") for name in selected("all", "*"))


def test_equal_parameters_have_one_spelling():
    spellings = "ig[T=0.50, d=4]", "ig[d=4,t=.5]", "ig[d=2]", "ig[t=1.0]", "beam[guide=gap]"
    assert selected(*spellings) == ["ig[d=4,t=0.5]", "ig", "ig[t=1]", "beam[guide=gap]"]
    assert parse_variant("ig[d=4]").search.d == 4


@pytest.mark.parametrize(
    ("word", "message"),
    [
        ("beam[gide=gap]", "did you mean 'guide'"),
        ("beam[guide=best]", "must be walpha or gap"),
        ("ig[d=0]", "d must be a whole number from 1"),
        ("ig[d=2.5]", "d must be a whole number"),
        ("ig[t=nan]", "t must be a number"),
        ("ig[d=1,d=3]", "given twice"),
        ("11e[d=1]", "takes no parameters"),
        ("7dp[tenure=9]", r"write it as tabu\[tenure=7,reach=dp\]"),
        ("tabu[start=ig]", "start must be neh"),
        ("igg[d=1]", "did you mean 'ig'"),
    ],
)
def test_bad_parameters(word, message):
    with pytest.raises(InputError, match=message):
        select_variants([word])


@pytest.mark.parametrize(
    ("word", "suggestion"),
    [("11ee", "11e"), ("011e", "11e"), ("theis", "thesis"), ("1m7e250p", "1m7e.*"), ("x*", ".*")],
)
def test_mistakes_get_the_nearest_name(word, suggestion):
    with pytest.raises(InputError, match=f"did you mean '{suggestion}'"):
        select_variants([word])

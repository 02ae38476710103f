import numpy as np
import pytest

from fsrun import catalogue
from fsrun.catalogue import library
from fsrun.catalogue.congruential import Stream
from fsrun.catalogue.sets import catalogue_entries, published, yields_to_files
from fsrun.catalogue.taillard import generate_setups
from fsrun.cli.commands.listings import list_instances
from fsrun.errors import InputError
from fsrun.problem import checker
from fsrun.problem.model import Objective, Shop
from fsrun.problem.posing import Terms, pose
from fsrun.reading.choices import NO_CHOICES

FLOWTIME, TARDINESS = Terms(objective=Objective.FLOWTIME), Terms(objective=Objective.TARDINESS)
BLOCKING, NO_WAIT = Terms(shop=Shop.BLOCKING), Terms(shop=Shop.NO_WAIT)
FIRST_OF_VALLADA = "I_0,2_0,2_50_10_1"
TABLES = {
    "flow time": ("taillard", FLOWTIME),
    "blocking makespan": ("taillard", BLOCKING),
    "no-wait makespan": ("taillard", NO_WAIT),
    "makespan with setups": ("sdst", Terms()),
    "tardiness": ("vallada", TARDINESS),
}


def names(word, *terms):
    return [entry.name for entry in catalogue_entries(word, *terms)]


@pytest.mark.parametrize("stream", [Stream(16807, 0, 2**31 - 1), Stream(134775813, 1, 2**32)])
@pytest.mark.parametrize("count", [0, 1, 2, 64, 1000])
def test_leaps_give_the_states_of_single_steps(stream, count):
    states = [stream.modulus - 1]
    for _ in range(count):
        states.append((stream.multiplier * states[-1] + stream.increment) % stream.modulus)
    assert stream.states(states[0], count).tolist() == states[1:]


def test_setups_are_narrow_and_have_empty_diagonals():
    setups = generate_setups(30, 4, 12345, 124)
    assert (setups.dtype, setups.shape, setups.max()) == (np.uint8, (4, 30, 30), 124)
    assert ((setups == 0) == np.eye(30, dtype=bool)).all()


@pytest.mark.parametrize(
    ("name", "terms", "in_file_order", "best"),
    [
        ("ta001", FLOWTIME, 18286, 14033),
        ("ta001", BLOCKING, 1721, 1374),
        ("ta001", NO_WAIT, 2101, 1486),
        ("ta111", NO_WAIT, 86192, 46121),
        ("SDST10_ta001", Terms(), 1535, 1330),
        ("SDST10_ta002", Terms(), 1639, 1401),
        (FIRST_OF_VALLADA, TARDINESS, 12105, 1871),
        ("I_0,6_1_350_30_3", TARDINESS, 2114643, 1007717),
    ],
)
def test_values_that_other_evaluators_gave(name, terms, in_file_order, best):
    instance = pose(library.load(catalogue.named(name)), terms)
    assert checker.score(instance, range(instance.n)).value == in_file_order
    assert catalogue.look_up(instance.fingerprint).ub_best == best


@pytest.mark.parametrize("problem", TABLES)
def test_entries_fit_their_instances(problem):
    word, terms = TABLES[problem]
    entries = [published(entry, terms) for entry in catalogue_entries(word)]
    assert all(catalogue.look_up(entry.fingerprint) == entry for entry in entries)
    for entry in entries[:: 7 if word == "sdst" else 1]:
        instance = library.load(entry)
        assert (instance.model.label, instance.fingerprint) == (problem, entry.fingerprint)
        assert instance.lower_bound <= entry.ub_best
        assert (entry.status == catalogue.PROVEN) == (entry.lb_best == entry.ub_best)


@pytest.mark.parametrize(
    ("name", "terms"),
    [
        ("ta001", Terms(objective=Objective.FLOWTIME, shop=Shop.BLOCKING)),
        ("SDST10_ta001", FLOWTIME),
        ("SDST10_ta001", Terms(ignore=frozenset({"setups"}), shop=Shop.NO_WAIT)),
        (FIRST_OF_VALLADA, Terms()),
    ],
)
def test_values_by_name_are_those_of_the_posed_instance(name, terms):
    entry = catalogue.named(name)
    posed = pose(library.load(entry), terms)
    assert published(entry, terms) == catalogue.look_up(posed.fingerprint)
    assert bool(published(entry, terms)) == bool(terms.ignore)


def test_sets_ranges_and_globs():
    sizes = {"sdst": 480, "SDST10": 120, "sdst50": 120, "sdst100": 120, "sdst125": 120}
    sizes |= {"vallada": 540, "sdst*_ta001": 4, "I_*_50_10_?": 45, "I_0.2_1_*": 60}
    sizes |= {"SDST50_ta001-SDST50_ta010": 10, f"{FIRST_OF_VALLADA}-I_0,2_0,2_50_10_5": 5}
    assert {word: len(set(names(word))) for word in sizes} == sizes
    assert names("i_0.2_0.2_50_10_1") == [FIRST_OF_VALLADA]
    assert catalogue.named("I_0.2_0.2_50_10_1.txt").name == FIRST_OF_VALLADA


def test_the_classic_words_keep_their_members():
    sizes = {"*": 631, "ta*": 120, "*ta001": 1, "*_1": 48, "50x20": 10, "ta001-ta010": 10}
    assert {word: len(names(word, FLOWTIME)) for word in sizes} == sizes
    assert not any(map(yields_to_files, sizes))
    assert all(map(yields_to_files, ["vallada", "SDST10", "I_*"]))


def test_what_is_open_depends_on_the_problem():
    assert names("open", NO_WAIT) == ["ta111", "ta115", "ta118", "ta119", "ta120"]
    assert names("open", FLOWTIME) == names("ta021-ta120")
    assert names("open", BLOCKING) == names("taillard")
    assert names("vrf-open", FLOWTIME) == names("vrf")
    assert len(names("vallada-open", TARDINESS)) == 540 - 83


def test_listing_shows_a_best_value_of_zero(capsys):
    list_instances("I_0.2_1_250_50_3", NO_CHOICES, TARDINESS)
    table, notes = capsys.readouterr()
    assert table.splitlines()[1].split()[:5] == ["I_0,2_1_250_50_3", "250x50", "0", "0", "proven"]
    assert "The values are for tardiness." in notes


def test_listing_shows_no_values_of_another_problem(fsrun):
    _, table, notes = fsrun("instances", "vallada")
    assert (table.split()[:3], len(table.splitlines())) == (
        ["instance", "size", FIRST_OF_VALLADA],
        541,
    )
    assert "no values for 540 instances on these terms, but has for tardiness" in notes


def test_variants_say_which_problems_they_take(fsrun):
    neh, tabu = fsrun("variants", "neh,11e")[1].splitlines()[1:]
    assert (neh.split()[1], tabu.split()[2:4]) == ("all", ["plain", "makespan"])


def test_a_generated_set_is_not_fetched():
    with pytest.raises(InputError, match="sdst is built in"):
        library.fetch("sdst", None, print)

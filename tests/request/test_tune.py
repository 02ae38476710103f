"""What a tuning searches on, what it holds out, and what it refuses."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from fsrun import Instance, read_instances, sweep
from fsrun.errors import InputError
from fsrun.reading.choices import Choices
from fsrun.request.terms import parse_terms
from support.tunings import request_of

TOO_FEW = "No gain can be significant"


def names(sample):
    return {instance.name for instance in sample.instances}


def test_a_third_of_each_size_is_held_out():
    question = request_of(instances="ta001-ta009,ta011-ta019,ta031-ta039").question
    assert not names(question.search) & names(question.test)
    assert list(Counter((one.n, one.m) for one in question.test.instances).values()) == [3, 3, 3]
    assert (question.search.seeds, question.test.seeds) == ([0], [1])


def test_enough_are_held_out_for_a_verdict_if_that_can_be_done():
    question = request_of(instances="20x5").question
    assert (len(question.search.instances), len(question.test.instances)) == (4, 6)
    assert (question.search.seeds, question.test.seeds) == ([0, 1, 2], [3, 4, 5])
    with pytest.warns(UserWarning, match=f"{TOO_FEW} on 2 test instances"):
        request_of(instances="ta001-ta005")


def test_a_test_instance_under_another_name_is_kept_from_the_search():
    copy = read_instances("ta011")[0].times
    with pytest.warns(UserWarning, match="Leaving 1 instance out of the search"):
        question = request_of(instances=["20x5", copy], test_instances="20x10").question
    assert (len(question.search.instances), len(question.test.instances)) == (10, 10)


def test_the_search_keeps_off_the_test_seeds():
    assert request_of(test_seeds="0-4").question.search.seeds == [5]


@pytest.mark.filterwarnings(f"ignore:{TOO_FEW}")
def test_flags_for_reading_may_concern_either_list_alone(tmp_path):
    (file := tmp_path / "shop.csv").write_text("job,Saw,Drill,Mill\na,1,2,3\nb,4,5,6\nc,7,8,1\n")
    choices = Choices(machines="Saw,Mill")
    question = request_of(test_instances=str(file), choices=choices).question
    assert question.test.instances[0].m == 2
    question = request_of(instances=str(file), test_instances="20x5", choices=choices).question
    assert question.search.instances[0].m == 2
    with pytest.raises(InputError, match="--machines tells how to read"):
        request_of(test_instances="50x5", choices=choices)


def test_a_parameter_without_a_default_gets_a_stand_in(tmp_path):
    (tmp_path / "mine.py").write_text("def solve(times, seed, budget, k, mode): ...")
    question = request_of(f"{tmp_path}/mine.py:solve", ["k=1..9", "mode=b,a"]).question
    assert question.defaults.name == "mine.py:solve[k=5,mode=b]"
    assert question.stand_ins == ("k", "mode")


@pytest.mark.parametrize("parameter", ["**more", "k=numpy.int64(14)", "k=numpy.inf", "k='7'"])
def test_a_function_that_can_do_without_a_parameter_is_the_baseline(tmp_path, parameter):
    code = f"import numpy\ndef solve(times, seed, budget, {parameter}): ..."
    (tmp_path / "mine.py").write_text(code)
    question = request_of(f"{tmp_path}/mine.py:solve", ["k=1..6"]).question
    assert (question.defaults.name, question.defaults.own.parameters) == ("mine.py:solve", {})
    assert not question.stand_ins


def shops(count):
    chance = np.random.default_rng(0)
    return [
        Instance(
            f"shop{number}",
            chance.integers(1, 99, (8, 3)),
            due=chance.integers(1, 300, 8),
            setups=chance.integers(1, 50, (3, 8, 8)),
        )
        for number in range(count)
    ]


def shuffled(shop):
    order = np.random.default_rng(1).permutation(shop.n)
    setups = shop.setups[:, order][:, :, order]
    return replace(shop, times=shop.times[order], due=shop.due[order], setups=setups)


@pytest.mark.parametrize("terms", [parse_terms(ignore="setups"), parse_terms("tardiness")])
def test_jobs_in_another_order_make_no_new_instance(terms):
    originals = shops(9)
    copies = list(map(shuffled, originals))
    with pytest.warns(UserWarning, match="Leaving 6 instances out of the search"):
        question = request_of(instances=originals, test_instances=copies[:6], terms=terms).question
    assert names(question.search) == {"shop6", "shop7", "shop8"}
    with pytest.warns(UserWarning, match="Skipping 9 instances with another's jobs"):
        question = request_of(instances=originals + copies, terms=terms).question
    assert (len(question.search.instances), len(question.test.instances)) == (3, 6)
    tested = originals[3:] + copies[3:]
    with pytest.warns(UserWarning, match="Skipping 6 instances with another's jobs"):
        question = request_of(instances=originals[:3], test_instances=tested, terms=terms).question
    assert len(question.test.instances) == 6


@pytest.mark.parametrize("figures", ["due", "setups"])
def test_the_same_times_with_other_figures_are_another_instance(figures):
    originals = shops(6)
    others = [replace(one, **{figures: getattr(one, figures)[::-1]}) for one in originals]
    request = request_of(instances=originals, test_instances=others, terms=parse_terms("tardiness"))
    assert len(request.question.search.instances) == 6


def test_a_sweep_refuses_a_vary_of_the_wrong_type(tmp_path):
    with pytest.raises(InputError, match="cannot vary 5"):
        sweep("ig", "ta001", vary=5, out=tmp_path)


def test_a_config_s_other_settings_are_not_passed_over_in_silence(tmp_path):
    (tmp_path / "c.toml").write_text('objective = "flowtime"')
    with pytest.warns(UserWarning, match="only the solvers from .* not its objective"):
        request_of(config=Path(tmp_path / "c.toml"))


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"vary": []}, "say what to tune"),
        ({"vary": None}, "say what to tune"),
        ({"vary": 5}, "cannot vary 5"),
        ({"vary": ["d=8..1"]}, "runs backwards"),
        ({"vary": ["d=0..4"]}, "d must be a whole number from 1"),
        ({"vary": ["e=1..4"]}, "no parameter 'e'"),
        ({"trials": 0}, "trials must be a whole number"),
        ({"trials": 2.5}, "trials must be a whole number"),
        ({"instances": "ta001"}, "give --test-instances"),
        ({"instances": "20x5", "test_instances": "ta001-ta020"}, "test instances too"),
        ({"seeds": "0-3", "test_seeds": "3-5"}, "seed 3 is among both"),
        ({"seeds": "0-99999"}, "over the limit"),
        (
            {"variant": "tabu", "vary": ["tenure=1..9"], "terms": parse_terms("flowtime")},
            "only for",
        ),
    ],
)
def test_bad_input_gets_one_line(options, complaint):
    with pytest.raises(InputError, match=complaint) as raised:
        request_of(**options)
    assert "\n" not in str(raised.value)

"""What a tuning searches on, what it holds out, and what it refuses."""

from collections import Counter
from pathlib import Path

import pytest

from fsrun import read_instances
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


def test_a_config_s_other_settings_are_not_passed_over_in_silence(tmp_path):
    (tmp_path / "c.toml").write_text('objective = "flowtime"')
    with pytest.warns(UserWarning, match="only the solvers from .* not its objective"):
        request_of(config=Path(tmp_path / "c.toml"))


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"vary": []}, "say what to tune"),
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

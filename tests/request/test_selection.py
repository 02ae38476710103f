import pytest

from fsrun.errors import InputError
from fsrun.request.inputs import named_instances, posed_instances
from fsrun.request.selection import without_copies
from support.examples import TOY_TEXT


def names(instances):
    return [instance.name for instance in instances]


def test_catalogue_words():
    assert len(named_instances(["taillard"])) == 120
    assert len(named_instances(["open"])) == 12
    assert names(named_instances(["ta009-ta011", "TA001"])) == ["ta009", "ta010", "ta011", "ta001"]
    assert names(named_instances(["50x20"])) == names(named_instances(["ta051-ta060"]))


def test_folders_copies_and_clashing_names(tmp_path):
    files = {"a.txt": TOY_TEXT, "b.txt": TOY_TEXT, "a.dat": "1 1\n7", ".hidden": "junk"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    instances = named_instances([str(tmp_path)])
    assert names(instances) == ["a", "a", "b"]
    assert names(without_copies(instances)) == ["a", f"a-{instances[1].fingerprint[:6]}"]


@pytest.mark.parametrize(
    ("word", "suggestion"),
    [
        ("tailard", "taillard"),
        ("ta51", "ta051"),
        ("ta121", "ta120"),
        ("ta1-10", "ta001-ta010"),
        ("ta010-ta001", "ta001-ta010"),
        ("500x21", "500x20"),
        ("plnt.txt", "plant.txt"),
    ],
)
def test_mistakes_get_the_nearest_name(tmp_path, word, suggestion):
    (tmp_path / "plant.txt").touch()
    with pytest.raises(InputError, match=f"did you mean '{suggestion}'"):
        posed_instances([word], tmp_path)

import pytest

from fsrun.errors import InputError
from fsrun.problem.reading import parse
from support.examples import TOY, TOY_TEXT


@pytest.mark.parametrize(
    "data",
    [
        TOY_TEXT.encode(),
        *(TOY_TEXT.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-32")),
        *(TOY_TEXT.replace("\n", end).encode() for end in ("\r\n", "\r", " \n\n", " ")),
        *(TOY_TEXT.replace(" ", gap).encode() for gap in ("\t", "   ", "\N{NO-BREAK SPACE}")),
        TOY_TEXT.strip().encode(),
        b"4 3\n0 5 1 2 2 4\n0 1 1 6 2 3\n0 3 1 3 2 7\n0 4 1 1 2 2",
        b"4 3\n1 5 2 2 3 4\n1 1 2 6 3 3\n1 3 2 3 3 7\n1 4 2 1 3 2",
        TOY_TEXT.encode() + b"\x1a",
    ],
)
def test_files_as_people_save_them(data):
    assert parse(data, "toy", "toy.txt").times.tolist() == TOY.times.tolist()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "f: empty"),
        ("2\n2\n1 2\n3 4", 'f, line 1: expected "n m"'),
        ("2 2 99\n1 2\n3 4", "f, line 1: has 3 numbers"),
        ("0 3", "at least one job"),
        ("99999999 99999999", "over the limit of 10,000,000 operations"),
        ("2 2\n1 2\n\n3 x", "f, line 4: 'x' is not a whole number"),
        ("2 2\n1 -2\n3 4", "f, line 2: '-2' is not a whole number"),
        ("2 2\n1 2.5\n3 4", "f, line 2: '2.5' is not a whole number"),
        ("1 1\n" + "9" * 5000, "over the limit of 10^18"),
        ("2 2\n1\n2 3 4", "f, line 2: has 1 times, but the first line says 2 machines"),
        ("3 2\n1 2\n3 4", "has 2 rows of times, but the first line says 3 jobs"),
        ("1 2\n1 2\n3 4", "has 2 rows of times, but the first line says 1 jobs"),
        ("3 2\n1 2 3\n4 5 6", "transpose it"),
        ("2 2\n0 5 1 6\n1 7 0 8", "f, line 3: has two numbers for each machine"),
    ],
)
def test_errors_name_the_place_and_the_cause(text, message):
    with pytest.raises(InputError) as caught:
        parse(text.encode(), "f", "f")
    assert message in str(caught.value)

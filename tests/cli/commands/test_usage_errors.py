"""Slips on a command line."""

import pytest

TUNE = "tune --variant ig --vary d=1..8"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (f"{TUNE} --instances 20x5 --target best", "tune takes no --target"),
        (f"{TUNE} --instances 20x5 --target=1%", "tune takes no --target"),
        (f"{TUNE} --instances 20x5 20x10", "as in --instances 20x5,20x10"),
        (f"{TUNE} t=0.4,0.7 --instances 20x5", "as in --vary d=1..8 --vary t=0.4,0.7"),
        ("sweep --variants=ig, neh --seeds 0", "as in --variants ig,neh"),
        ("sweep --instances a b c d", "as in --instances a,b,c,…"),
        ("sweep --workers 1 2", "Unused Tokens"),
    ],
)
def test_the_line_says_what_to_do(fsrun, line, words):
    status, _, messages = fsrun(*line.split())
    assert status == 2
    assert words in messages

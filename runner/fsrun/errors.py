"""Errors that the user is told about in one line, without a traceback."""

import difflib
from collections.abc import Iterable


class InputError(Exception):
    """The request cannot be carried out as it stands. Nothing has run."""


class RunError(Exception):
    """Something outside the request stopped the work."""


def nearest(name: str, valid: Iterable[str]) -> str:
    by_lower_case = {candidate.lower(): candidate for candidate in valid}
    return by_lower_case[difflib.get_close_matches(name.lower(), by_lower_case, 1, cutoff=0)[0]]

"""Refuses work that a solver's file starts as it is imported.

That work would import the file again in a new process, and so on without end.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from fsrun.errors import InputError

_VARIABLE = "FSRUN_IMPORTING_SOLVER"  # in the environment, as the file may run the command too


@contextmanager
def importing_a_solver() -> Iterator[None]:
    os.environ[_VARIABLE] = "1"
    try:
        yield
    finally:
        os.environ.pop(_VARIABLE, None)


def refuse_during_import(work: str) -> None:
    if _VARIABLE in os.environ:
        raise InputError(
            f"its file starts {work} whenever it is imported; "
            'put that call under `if __name__ == "__main__":`'
        )

"""Runs a command line, and turns its errors and remarks into lines and an exit status."""

import gc
import os
import signal
import sys

from cyclopts import CycloptsError

from fsrun.cli.app import app
from fsrun.cli.status import BAD_INPUT, DONE, FAILED, INTERRUPTED
from fsrun.cli.usage_errors import in_words
from fsrun.errors import InputError, RunError
from fsrun.notices import Notice, heard_by

# Arrow's own takes fresh huge pages for each large save, which makes it up to half as slow again.
ARROW_ALLOCATOR = "ARROW_DEFAULT_MEMORY_POOL", "system"


def run(arguments: list[str]) -> int:
    """Carry out a command line, and return its exit status."""
    # The parser would take a lone "-" for an option. Lists ignore the space.
    arguments = [
        f" {argument}" if argument.partition("#")[0] == "-" else argument for argument in arguments
    ]
    try:
        with heard_by(_show):
            return app(arguments, exit_on_error=False, print_error=False) or DONE
    except CycloptsError as error:
        _complain(in_words(error, arguments))
        return BAD_INPUT
    except InputError as error:
        _complain(error)
        return BAD_INPUT
    except RunError as error:
        _complain(error)
        return FAILED
    except KeyboardInterrupt:
        return INTERRUPTED


def _show(notice: Notice) -> None:
    from fsrun.cli.views.terminal import note

    note(f"warning: {notice.text}" if notice.is_warning else notice.text)


def _complain(error: Exception | str) -> None:
    from fsrun.cli.views.terminal import note

    note(f"error: {error}")


def main() -> None:
    os.environ.setdefault(*ARROW_ALLOCATOR)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="replace")  # type: ignore[union-attr]  # "×" on an ASCII terminal
    try:
        status = run(sys.argv[1:])
        sys.stdout.flush()
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = FAILED
    gc.freeze()  # spares a fifth of a second, in which Python would collect numba's objects
    sys.exit(status)

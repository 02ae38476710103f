"""The flags of `fsrun instances` and its subcommands."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from fsrun.cli.flags import options
from fsrun.cli.status import DONE


def instances(
    listed: str = "taillard",
    /,
    *,
    problem: options.Problem = options.USUAL,
    reading: options.Reading = options.AS_FOUND,
) -> int:
    """List instances with their published bounds.

    Args:
        listed: As for `sweep --instances`.
    """
    from fsrun.cli.commands.listings import list_instances

    list_instances(listed, reading.as_choices(), problem.as_terms())
    return DONE


def show(file: str, /, *, reading: options.Reading = options.AS_FOUND) -> int:
    """Show how a file is read: the role of each row and column, and all that is left out.

    Args:
        file: A file, `FILE#3`, a folder, or `-` for standard input.
    """
    from fsrun.cli.commands.show import show_file

    show_file(file, reading.as_choices())
    return DONE


def fetch(collection: str, /, *, source: Annotated[str | None, Parameter("--from")] = None) -> int:
    """Download a collection into the cache, and check its fingerprints.

    Args:
        collection: `vrf` or `orlib`.
        source: A folder or URL that has the collection's files, in place of GitHub.
    """
    from fsrun.cli.commands.listings import fetch_instances

    fetch_instances(collection, source)
    return DONE


def generate(
    size: str,
    /,
    *,
    seed: int = 1,
    count: int = 1,
    layout: str = "taillard",
    out: Path | None = None,
) -> int:
    """Make new instances with Taillard's generator: times from 1 to 99.

    Args:
        size: Jobs and machines, as in `50x20`.
        seed: From 1 (the default) to 2147483646.
        count: How many to make. By default, 1.
        layout: `taillard` (the default), `thesis`, `machines`, `pairs`, `csv` or `json`.
        out: The file to write. By default, standard output.
    """
    from fsrun.cli.commands.generate import run_generate

    run_generate(size, seed, count, layout, out)
    return DONE

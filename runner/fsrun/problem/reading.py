"""Instances in the thesis's format: "n m", then one row of m times for each job.

A row may also hold (machine, time) pairs.
"""

import codecs
import sys
from pathlib import Path

import numpy as np

from fsrun.errors import InputError
from fsrun.problem.instance import MAX_TOTAL_TIME, Instance, check_size

_Row = tuple[int, list[int]]  # a line's number, and the numbers on it
_MAX_BYTES = 256 * 2**20
_FORMAT = 'expected "n m", then one row of m times for each job'
# UTF-32's marks begin like UTF-16's, so they come first.
_MARKED_ENCODINGS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}


def _read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(_MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error


def read_text(path: Path) -> str:
    return _decode(_read_bytes(path), str(path))


def read_file(path: Path) -> Instance:
    # A file name may hold bytes that are not text, and those could not be stored.
    return parse(_read_bytes(path), path.stem.encode(errors="replace").decode(), str(path))


def read_standard_input() -> Instance:
    return parse(sys.stdin.buffer.read(_MAX_BYTES + 1), "stdin", "standard input")


def parse(data: bytes, name: str, origin: str) -> Instance:
    lines = (
        (number, _numbers(line, f"{origin}, line {number}"))
        for number, line in enumerate(_decode(data, origin).splitlines(), 1)
        if line.strip()
    )
    header_line, header = next(lines, (0, []))
    if not header:
        raise InputError(f"{origin}: empty; {_FORMAT}")
    place = f"{origin}, line {header_line}"
    if len(header) < 2:
        raise InputError(f"{place}: {_FORMAT}")
    jobs, machines, *rest = header
    check_size(place, jobs, machines)
    rows = list(lines)
    if not rows and len(rest) == jobs * machines:  # all on one line, as from `echo`
        return Instance(name, np.array(rest, np.int64).reshape(jobs, machines))
    if rest:
        raise InputError(f"{place}: has {len(header)} numbers; {_FORMAT}")
    if len(rows) == jobs and all(len(row) == 2 * machines for _, row in rows):
        rows = _without_machine_numbers(rows, origin)
    _check_rows(rows, jobs, machines, origin)
    return Instance(name, np.array([times for _, times in rows], np.int64))


def _decode(data: bytes, origin: str) -> str:
    if len(data) > _MAX_BYTES:
        raise InputError(f"{origin}: larger than the limit of {_MAX_BYTES >> 20} MB")
    marked = (name for name, marks in _MARKED_ENCODINGS.items() if data.startswith(marks))
    text = data.decode(next(marked, "utf-8-sig"), errors="replace")
    return text.removesuffix("\x1a")  # DOS's end-of-file mark


def _numbers(line: str, place: str) -> list[int]:
    words = line.split()
    for word in words:
        if not (word.isascii() and word.isdigit()):
            raise InputError(f"{place}: {word[:20]!r} is not a whole number of 0 or more")
        if len(word) > len(str(MAX_TOTAL_TIME)) or int(word) > MAX_TOTAL_TIME:
            raise InputError(f"{place}: {word[:20]}… is over the limit of 10^18")
    return [int(word) for word in words]


def _without_machine_numbers(rows: list[_Row], origin: str) -> list[_Row]:
    """VRF and OR-Library files put its machine, from 0 or 1, before each time."""
    first = min(rows[0][1][0], 1)
    for line, row in rows:
        if row[::2] != list(range(first, first + len(row) // 2)):
            raise InputError(
                f"{origin}, line {line}: has two numbers for each machine, "
                "but they are not (machine, time) pairs with the machines in order"
            )
    return [(line, row[1::2]) for line, row in rows]


def _check_rows(rows: list[_Row], jobs: int, machines: int, origin: str) -> None:
    if jobs != machines and len(rows) == machines and all(len(row) == jobs for _, row in rows):
        raise InputError(
            f"{origin}: has a row for each of {machines} machines; "
            f"transpose it to a row for each of the {jobs} jobs"
        )
    for line, times in rows[:jobs]:
        if len(times) != machines:
            raise InputError(
                f"{origin}, line {line}: has {len(times)} times, "
                f"but the first line says {machines} machines"
            )
    if len(rows) != jobs:
        raise InputError(
            f"{origin}: has {len(rows)} rows of times, but the first line says {jobs} jobs"
        )

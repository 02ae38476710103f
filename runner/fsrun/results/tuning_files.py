"""What a tuning keeps beside its runs: what was asked of it, and what it has decided."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from fsrun.errors import InputError
from fsrun.results.rows import Row
from fsrun.results.store import Store
from fsrun.system.text_files import read_text

QUESTION, DECISIONS, TUNED = "tuning.json", "decisions.jsonl", "tuned.toml"


def read_question(folder: Path) -> dict[str, Any] | None:
    """None unless the folder is a tuning's."""
    path = folder / QUESTION
    return _parsed(path, read_text(path), "test_instances") if path.is_file() else None


def begin_tuning(store: Store, question: dict[str, Any]) -> None:
    store.write(DECISIONS, b"")
    store.write(QUESTION, f"{json.dumps(question, indent=1)}\n".encode())


def read_decisions(folder: Path) -> list[Row]:
    path = folder / DECISIONS
    return [_parsed(path, line, "decision") for line in _bytes_of(path).splitlines()]


def favourites(folder: Path) -> list[str]:
    """The names of a tuning's defaults and then of its choice, as far as the folder tells."""
    names = [(read_question(folder) or {}).get("variant")]
    with suppress(InputError):  # the runs can be reported without the decisions
        names += [row["variant"] for row in read_decisions(folder) if row["decision"] == "choose"]
    return list(filter(None, names))


def add_decisions(store: Store, decisions: list[Row]) -> None:
    if decisions:
        lines = "".join(f"{json.dumps(decision)}\n" for decision in decisions)
        store.write(DECISIONS, _bytes_of(store.folder / DECISIONS) + lines.encode())


def _bytes_of(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}; choose another --out") from error


def _parsed(path: Path, text: str | bytes, key: str) -> dict[str, Any]:
    try:
        parsed: dict[str, Any] = json.loads(text)
        parsed[key]
    except (ValueError, TypeError, KeyError) as error:
        raise InputError(f"{path} is damaged; choose another --out") from error
    return parsed

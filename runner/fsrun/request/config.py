"""A config file: a sweep's settings, and definitions of own solvers."""

import os
import re
import tomllib
from datetime import date, datetime
from pathlib import Path
from typing import Any

from fsrun.errors import InputError, nearest
from fsrun.request.inputs import parse_seconds
from fsrun.request.selection import expand_home
from fsrun.request.variants import Definition
from fsrun.solvers.names import is_built_in
from fsrun.system.text_files import read_text

_Kinds = dict[str, tuple[str, tuple[type, ...]]]

_TEXT, _LIST = ("text", (str,)), ("text or a list", (str, list))
_WHOLE, _NUMBER = ("a whole number", (int,)), ("a number", (int, float))
_TABLE, _SWITCH = ("a table", (dict,)), ("true or false", (bool,))
_SECONDS = ('a number, or text such as "2m"', (int, float, str))
_SETTINGS: _Kinds = {
    "variants": _LIST,
    "vary": ("a table, text or a list", (dict, str, list)),
    "instances": _LIST,
    "seeds": ("a number, text or a list", (int, str, list)),
    "workers": _WHOLE,
    "out": _TEXT,
    "start_from": _TEXT,
    "address": _TEXT,
    "token_file": _TEXT,
    "rows": _TEXT,
    "machines": _LIST,
    "jobs": _LIST,
    "names": _TEXT,
    "cells": _TEXT,
    "unit": _TEXT,
    "hidden": _TEXT,
    "layout": _TEXT,
    "setups": _TEXT,
    "dates": _TEXT,
    "objective": _TEXT,
    "shop": _TEXT,
    "plan_start": ("a date, or a date and a time", (str, date, datetime)),
    "ignore": _LIST,
    "iterations": _WHOLE,
    "time_limit": _SECONDS,
    "time_factor": _NUMBER,
    "clock": _TEXT,
    "target": ('a number, or text such as "best" or "1%"', (int, float, str)),
    "rerun_unfair": _SWITCH,
    "solver_timeout": _SECONDS,
    "warm_up": _SWITCH,
    "solvers": _TABLE,
}
_SOLVER: _Kinds = {
    "function": _TEXT,
    "command": _LIST,
    "input": _TEXT,
    "output": _TEXT,
    "folder": _TEXT,
    "files": ("a list", (list,)),
    "parameters": _TABLE,
    "warm_up": _SWITCH,
}
_OF_FUNCTIONS = {"function", "folder", "files", "parameters", "warm_up"}


def read_config(path: Path | None) -> tuple[dict[str, Any], dict[str, Definition]]:
    if not path:
        return {}, {}
    try:
        table = tomllib.loads(re.sub(r"\r+\n?", "\n", read_text(path)))
    except ValueError as error:
        raise InputError(f"{path}: not valid TOML: {error}") from error
    settings = _checked(table, _SETTINGS, str(path))
    if isinstance(settings.get("seeds"), int):
        settings["seeds"] = str(settings["seeds"])
    for key in settings.keys() & {"time_limit", "solver_timeout"}:
        settings[key] = parse_seconds(settings[key], f"{key} in {path},")
    solvers = settings.pop("solvers", {})
    return settings, {name: _definition(path, name, solvers[name]) for name in solvers}


def _definition(path: Path, name: str, table: Any) -> Definition:
    place = f"{path}, [solvers.{name}]"
    if is_built_in(name) or not re.fullmatch(r"[\w.+-]+", name):
        raise InputError(f"{place}: choose a name of letters, digits and ._+- that is not built in")
    if not isinstance(table, dict):
        raise InputError(f"{place}: must be a table with a command or a function")
    table = _checked(table, _SOLVER, place)
    if bool(table.get("function")) == bool(table.get("command")):
        raise InputError(f"{place}: give either a command or a function")
    if "function" in table and (extra := table.keys() - _OF_FUNCTIONS):
        raise InputError(f"{place}: {min(extra)} is for a command, not for a function")
    folder = path.parent / expand_home(table.pop("folder", ""))
    if not os.path.isdir(folder):  # noqa: PTH112 - Path's raises on a long name
        raise InputError(f"{place}: there is no folder {folder}")
    return Definition(folder, **table)


def _checked(table: dict[str, Any], kinds: _Kinds, place: str) -> dict[str, Any]:
    for key, value in table.items():
        if key not in kinds:
            is_misplaced = kinds is _SOLVER and key in _SETTINGS
            hint = (
                "put it above the first [table]"
                if is_misplaced
                else f"did you mean {nearest(key, kinds)!r}?"
            )
            raise InputError(f"{place}: unknown key {key!r}; {hint}")
        expected, types = kinds[key]
        if type(value) not in types:
            raise InputError(f"{place}: {key} must be {expected}, not {value!r}")
    return {k: list(map(str, v)) if isinstance(v, list) else v for k, v in table.items()}

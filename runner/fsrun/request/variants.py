"""From the user's names to variants, their own solvers included."""

import ast
import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any

from fsrun.errors import InputError
from fsrun.request.selection import expand_home
from fsrun.solvers import names
from fsrun.solvers.budget import Budget
from fsrun.solvers.own import function, session
from fsrun.solvers.own.command import make_command
from fsrun.solvers.own.importing import refuse_during_import
from fsrun.solvers.own.program import DEFAULT_TIMEOUT, OwnSolver, Program, Signature, SolverError
from fsrun.solvers.variants import Variant
from fsrun.system.machine import THREADS_VARIABLE, require_unix

ENTRY_POINTS = "fsrun.solvers"
VariantLike = str | Callable[..., Any]

_WITH_PARAMETERS = re.compile(r"(.+?)(?:\[([^\[\]]*=[^\[\]]*)\])?")


@dataclass(frozen=True)
class Definition:
    """A `[solvers.NAME]` table of a config file."""

    folder: Path
    function: str = ""
    command: str | list[str] = ""
    input: str = "thesis"
    output: str = ""
    files: list[str] = field(default_factory=list)
    parameters: dict[str, Any] = field(default_factory=dict)
    warm_up: bool | None = None  # by default, a function is warmed up and a command is not


def choose_variants(
    words: Iterable[VariantLike],
    defined: Mapping[str, Definition] | None = None,
    timeout: float | None = None,
) -> list[Variant]:
    """In order and each once."""
    chosen = (v for word in words for v in variants_of(word, defined or {}, Path(), timeout))
    return distinct(chosen)


def variants_of(
    word: VariantLike, defined: Mapping[str, Definition], folder: Path, timeout: float | None
) -> list[Variant]:
    """Paths start from `folder`."""
    if timeout is not None and not timeout > 0:
        raise InputError(f"the solver timeout must be above 0, not {timeout:g}")
    if own := _own_variant(word, defined, folder, timeout or DEFAULT_TIMEOUT):
        return [own]
    return names.select_variants([str(word)], lambda: [*defined, *registered()])


def distinct(chosen: Iterable[Variant]) -> list[Variant]:
    """Each once, under names that differ, such as for v1/mine.py:solve and v2/mine.py:solve."""
    unique = list(dict.fromkeys(chosen))
    taken, variants = {variant.name for variant in unique if not variant.own}, []
    for variant in unique:
        if variant.own and variant.name in taken:
            variant = replace(variant, name=f"{variant.name}@{variant.own.hash[:6]}")
        taken.add(variant.name)
        variants.append(variant)
    return variants


def with_settings(variant: Variant, settings: Mapping[str, Any]) -> Variant:
    """Under its one spelling. An own solver keeps what `checked` has found out."""
    if not settings:
        return variant
    if not variant.own:
        return names.with_settings(variant, settings)
    name, given = _name_and_parameters(variant.name)
    spelled = ",".join(f"{key}={value}" for key, value in sorted({**given, **settings}.items()))
    return Variant(f"{name}[{spelled}]", own=variant.own.with_parameters(settings))


def set_in_brackets(word: VariantLike) -> list[str]:
    """The parameters to which this word gives a value."""
    return [] if callable(word) else list(_name_and_parameters(str(word))[1])


def one_variant(
    word: VariantLike,
    budget: Budget,
    defined: Mapping[str, Definition] | None = None,
    timeout: float | None = None,
    warm_up: bool = True,
) -> Variant:
    variants = choose_variants([word], defined, timeout)
    if len(variants) != 1:
        raise InputError(f"{word!r} stands for {len(variants)} variants; name one, or use a sweep")
    return checked(variants[0], budget, warm_up)


def checked(variant: Variant, budget: Budget, warm_up: bool = True) -> Variant:
    """Find a misspelt function or a failing import now, and not in every task."""
    if not variant.own:
        return variant
    with _blamed_on(variant):
        variant.own.program.check_budget(budget)
        own = session.checked(replace(variant.own, warms_up=warm_up and variant.own.warms_up))
    return replace(variant, own=own)


def signature_of(variant: Variant) -> Signature:
    """Its parameters, with the values that they have in it."""
    if not variant.own:
        values = names.parameters_of(variant)
        return Signature(tuple(values), tuple(values.items()))
    with _blamed_on(variant):
        declared, given = session.signature_of(variant.own), variant.own.parameters
    return declared._replace(
        names=tuple(dict.fromkeys([*declared.names, *given])),
        defaults=tuple((dict(declared.defaults) | given).items()),
        required=tuple(name for name in declared.required if name not in given),
    )


@contextmanager
def _blamed_on(variant: Variant) -> Iterator[None]:
    require_unix("a solver of your own")
    try:
        yield
    except (InputError, SolverError) as error:
        raise InputError(f"{variant.name}: {error}") from error


def check_takes_start(variant: Variant, needed_by: str) -> None:
    if not variant.takes_start:
        own = "a function with a `start` argument, or a command with {start}"
        cure = f"{needed_by} needs {own if variant.own else 'a search'}"
        raise InputError(f"{variant.name} cannot start from a solution; {cure}")


def registered() -> list[str]:
    return sorted(
        name for name in entry_points(group=ENTRY_POINTS).names if not names.is_built_in(name)
    )


def _own_variant(
    word: VariantLike, defined: Mapping[str, Definition], folder: Path, timeout: float
) -> Variant | None:
    program: Program
    given: dict[str, Any] = {}
    parameters: dict[str, Any] = {}
    warm_up = None
    if callable(word):
        program = carried = function.from_object(word)
        is_taken = names.is_built_in(carried.attribute)
        name = f"{carried.module}:{carried.attribute}" if is_taken else carried.attribute
    else:
        match = _WITH_PARAMETERS.fullmatch(str(word))
        if not match or names.is_built_in(name := match[1].strip()):
            return None
        if name in defined:
            given = _parameters(name, match[2])
            parameters, warm_up = defined[name].parameters | given, defined[name].warm_up
            program = _defined_program(name, defined[name], parameters)
        elif ":" in name or name.endswith(".py") or name in registered():
            parameters = given = _parameters(name, match[2])
            program = _function(name, folder)
            name = name.rpartition("/")[2]
        else:
            return None
    refuse_during_import("a solver of your own")
    warms_up = isinstance(program, function.Function) if warm_up is None else warm_up
    threads = os.environ.get(THREADS_VARIABLE) or "1"
    own = OwnSolver(program, "", {}, timeout, warms_up, threads).with_parameters(parameters)
    return with_settings(Variant(name, own=own), given)


def is_a_file(place: str) -> bool:
    """Of what stands before a function's name. Else it is a module."""
    return place.endswith(".py") or "/" in place


def _function(name: str, folder: Path) -> function.Function:
    if name.endswith(".py"):
        raise InputError(f"name the function too, as in {name}:solve")
    if ":" not in name:
        point = entry_points(group=ENTRY_POINTS)[name]
        return function.from_module(point.module, point.attr or "", folder)
    place, _, attribute = name.rpartition(":")
    if is_a_file(place):
        return function.from_file(folder / expand_home(place), attribute)
    return function.from_module(place, attribute, folder)


def _defined_program(name: str, table: Definition, parameters: dict[str, Any]) -> Program:
    try:
        if table.function:
            files = [table.folder / file for file in table.files]
            return _function(table.function, table.folder).with_files(files)
        if unknown := parameters.keys() - table.parameters.keys():
            raise InputError(f"it has no parameter {min(unknown)!r}")
        return make_command(
            table.command, table.folder, table.input, table.output, table.files, list(parameters)
        )
    except InputError as error:
        raise InputError(f"solver {name}: {error}") from error


def _name_and_parameters(word: str) -> tuple[str, dict[str, Any]]:
    match = _WITH_PARAMETERS.fullmatch(word)
    return (match[1], _parameters(match[1], match[2])) if match else (word, {})


def _parameters(name: str, settings: str | None) -> dict[str, Any]:
    parameters = {}
    for setting in filter(str.strip, (settings or "").split(",")):
        key, is_set, text = (part.strip() for part in setting.partition("="))
        if not (is_set and key.isidentifier()) or key in parameters:
            raise InputError(f"{name}: bad parameter {setting!r}; write each once, as key=value")
        parameters[key] = read_value(text)
    return parameters


def read_value(text: str) -> Any:
    """A number, a truth value or else text."""
    try:
        return ast.literal_eval({"true": "True", "false": "False"}.get(text, text))
    except (ValueError, SyntaxError, TypeError):
        return text


def spelling_of(value: object) -> str | None:
    """Text for a variant's brackets that `read_value` turns into this very value, if any does."""
    for text in (str(value), repr(value), repr(value).replace("inf", "1e999")):
        fits = not re.search(r"[][,=\n]", text) and text == text.strip()
        if fits and type(read := read_value(text)) is type(value) and read == value:
            return text
    return None

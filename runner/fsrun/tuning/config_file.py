"""`tuned.toml`: a sweep of the winner and the defaults on the test, which runs from any folder."""

import inspect
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import tomli_w

from fsrun import catalogue
from fsrun.analysis.settings import solver_and_setting
from fsrun.analysis.tables import printable
from fsrun.engine.tuning.history import History, Trial
from fsrun.errors import InputError
from fsrun.notices import heard_by, warn
from fsrun.problem.instance import Instance
from fsrun.problem.posing import USUAL_TERMS, Terms
from fsrun.request.inputs import posed_instances
from fsrun.request.selection import expand_home
from fsrun.request.tune import Request
from fsrun.request.variants import Definition, VariantLike, is_a_file, spelling_of
from fsrun.results.store import Store
from fsrun.results.tuning_files import TUNED
from fsrun.solvers.own.function import Function
from fsrun.solvers.own.sources import is_installed
from fsrun.tuning.verdict import Verdict, unfairness

_NAMED_COPIES = "test-instances"
_LONGEST_NAME = 60  # characters, which at four bytes each still fit a file's name


def write_config(request: Request, history: History, verdict: Verdict, store: Store) -> Path:
    test, settings = request.question.test, request.settings
    solver, table = _solver(request)
    names = dict.fromkeys(trial.name for trial in (verdict.winner, history.defaults))
    bound = _bound_arguments(settings.variant)
    config = {
        "variants": [solver + _brackets(history, history.trials[name], bound) for name in names],
        "instances": [_word_for(one, settings.terms, store) for one in test.instances],
        "seeds": test.seeds,
        **_terms(settings.terms),
        **_budget(request),
        **({"solvers": {solver: table}} if table else {}),
    }
    comments = "".join(f"# {printable(line)}\n" for line in [*unfairness(history), *verdict.lines])
    store.write(TUNED, f"{comments}\n{tomli_w.dumps(config)}".encode())
    return store.folder / TUNED


def _brackets(history: History, trial: Trial, bound: dict[str, Any]) -> str:
    """With every parameter that was varied, although a built-in name leaves out its defaults."""
    values, (_, texts) = bound | history.setting_of(trial), solver_and_setting(trial.name)
    if history.question.defaults.own:  # its name does not tell the text "5" from the number
        texts |= {key: text for key, value in values.items() if (text := spelling_of(value))}
    items = ",".join(f"{key}={value}" for key, value in (values | texts).items())
    return f"[{items}]" if items else ""


def _bound_arguments(word: VariantLike) -> dict[str, Any]:
    """Those of a `functools.partial` that can be written in brackets."""
    keywords = word.keywords if isinstance(word, partial) else {}
    return {key: value for key, value in keywords.items() if spelling_of(value)}


def _solver(request: Request) -> tuple[str, dict[str, Any] | None]:
    """What the config calls it, and its `[solvers.NAME]` table if it needs one."""
    variant, word = request.question.defaults, request.settings.variant
    name = variant.plain_name
    if not variant.own:
        return name, None
    if callable(word):
        return _place_of(word, name), None
    if name in request.solvers:
        return name, _table(request.solvers[name])
    program = variant.own.program
    assert isinstance(program, Function)
    if ":" not in name:  # an entry point
        return name, None
    place = word.strip().removesuffix(_given_brackets(word)).strip().rpartition(":")[0]
    if is_a_file(place):
        return f"{expand_home(place).absolute()}:{program.attribute}", None
    if is_installed(program.roots[0]):
        return name, None
    table = {"function": name, "folder": str(program.roots[0])}
    return name.replace(":", "."), table


def _given_brackets(word: str) -> str:
    word = word.strip()
    return word[word.rindex("[") :] if word.endswith("]") and "[" in word else ""


def _place_of(function: Callable[..., Any], name: str) -> str:
    """Of a function that was given as an object."""
    if isinstance(function, partial):
        if function.args or _bound_arguments(function).keys() != function.keywords.keys():
            warn(
                f"{TUNED} cannot hold the arguments that are bound to {name}; "
                "write a function that passes them, and name it there as file.py:function."
            )
            return name
        function = function.func
    module = inspect.getmodule(function)
    file, attribute = getattr(module, "__file__", None), getattr(function, "__name__", "")
    if file and getattr(module, attribute, None) is function:
        return f"{Path(file).absolute()}:{attribute}"
    warn(f"{name} is not at the top of a file; put it in one, and name that file in {TUNED}.")
    return name


def _table(definition: Definition) -> dict[str, Any]:
    usual = vars(Definition(Path()))
    table = {key: value for key, value in vars(definition).items() if value != usual[key]}
    return table | {"folder": str(definition.folder.absolute())}


def _word_for(instance: Instance, terms: Terms, store: Store) -> str:
    """Its name in the catalogue, or else the folder's copy, which needs no flags to be read."""
    folder = store.folder
    entry, copy = catalogue.look_up(instance.fingerprint), f"instances/{instance.fingerprint}.json"
    if entry and not (folder / copy).exists():
        return entry.name
    for word in _words_to_try(instance, copy, store):
        with suppress(InputError), heard_by(lambda _: None):
            read = posed_instances([word], folder, terms=terms)
            if [one.fingerprint for one in read] == [instance.fingerprint]:
                return word
    warn(f"{TUNED} cannot name {instance.name} exactly; give its sweep --instances.")
    return instance.name


def _words_to_try(instance: Instance, copy: str, store: Store) -> Iterator[str]:
    """An instance is called after its file, so the copy is kept under its name too."""
    if catalogue.named(instance.name):
        yield instance.name
    stem = re.sub(r"[/\\\0]", "-", instance.name)[:_LONGEST_NAME]
    named = f"{_NAMED_COPIES}/{stem}.json"
    with suppress(OSError):
        (store.folder / _NAMED_COPIES).mkdir(exist_ok=True)
        if not (store.folder / named).exists():  # else it may be another's, with a like name
            store.write(named, (store.folder / copy).read_bytes())
    yield from (named, copy)


def _terms(terms: Terms) -> dict[str, Any]:
    words = {
        "objective": str(terms.objective),
        "shop": str(terms.shop),
        "plan_start": terms.plan_start,
        "ignore": sorted(terms.ignore),
    }
    return {key: word for key, word in words.items() if vars(terms)[key] != vars(USUAL_TERMS)[key]}


def _budget(request: Request) -> dict[str, Any]:
    settings, budget = request.settings, request.settings.budget
    given = {
        "iterations": None if budget.iterations is None else int(budget.iterations),
        "time_limit": budget.time_limit and float(budget.time_limit),
        "time_factor": budget.time_factor and float(budget.time_factor),
        "clock": "cpu" if budget.clock == "cpu" else None,
        "solver_timeout": settings.solver_timeout,
        "warm_up": None if settings.warm_up else False,
    }
    return {key: value for key, value in given.items() if value is not None}

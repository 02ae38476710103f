"""A Python function as a solver."""

import importlib
import inspect
import io
import pickle
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial, reduce
from pathlib import Path
from typing import Any

from fsrun.errors import InputError, nearest
from fsrun.notices import listed
from fsrun.solvers.budget import Budget
from fsrun.solvers.own import sources as carried
from fsrun.solvers.own.problem_data import NAMES, problem_data
from fsrun.solvers.own.program import (
    FILES_CHANGED,
    Call,
    Entry,
    Signature,
    SolverError,
    digest,
    read_files,
)

_PLAIN = (bool, int, float, str, type(None))  # safe to send to a process without the solver


@dataclass(frozen=True)
class Function:
    module: str
    attribute: str
    sources: carried.Sources
    roots: list[Path]
    folder: Path
    pickled: bytes = b""  # the function itself, if it was given as an object
    essence: bytes = b""  # a hash of what it says
    files: tuple[Path, ...] = ()  # more that its results depend on
    files_hash: str = ""

    @cached_property
    def hash(self) -> str:
        files = (source.data for _, source in sorted(self.sources.items()))
        return digest([self.attribute, self.essence, *files, *filter(None, [self.files_hash])])

    def describe(self) -> str:
        return f"your function {self.module}:{self.attribute}"

    def check_budget(self, budget: Budget) -> None:
        """A function sees for itself which limits are set."""

    def with_files(self, files: Sequence[Path]) -> "Function":
        paths = tuple(file.absolute() for file in files)
        return replace(self, files=paths, files_hash=digest(read_files(paths)) if paths else "")

    def check_files(self) -> None:
        if self.files and digest(read_files(self.files)) != self.files_hash:
            raise SolverError(FILES_CHANGED)

    def takes_start(self, entry: Entry) -> bool:
        return "start" in _open_parameters(entry)

    def data_taken(self, entry: Entry) -> frozenset[str]:
        return frozenset(NAMES).intersection(_open_parameters(entry))

    def signature(self, entry: Entry) -> Signature:
        try:
            declared = inspect.signature(entry).parameters.values()
        except ValueError:  # a compiled function may have no signature
            return Signature(takes_any=True)
        first_three = [each.name for each in declared if each.kind is not each.KEYWORD_ONLY][:3]
        further = _by_keyword([each for each in declared if each.name not in first_three])
        return Signature(
            tuple(each.name for each in further),
            tuple((each.name, each.default) for each in further if type(each.default) in _PLAIN),
            takes_any=any(each.kind is each.VAR_KEYWORD for each in declared),
            required=tuple(each.name for each in further if each.default is each.empty),
        )

    def posed(self, entry: Entry, call: Call) -> Entry:
        """In the classic problem a default stays, as `shop=None` may mean something else there."""
        wanted = [
            name
            for name, has_default in _open_parameters(entry).items()
            if name not in call.parameters and not (has_default and call.model.is_classic)
        ]
        data = problem_data(call.model, call.times.shape, wanted)
        return partial(entry, **data) if data else entry

    def how_to_take(self, names: list[str]) -> str:
        return f"give it the {'argument' if len(names) == 1 else 'arguments'} {listed(names)}"

    def load(self, scratch: Path) -> Entry:
        carried.serve(self.sources, self.roots)
        if self.pickled:
            return pickle.loads(self.pickled)  # type: ignore[no-any-return]
        module = importlib.import_module(self.module)
        try:
            function: Any = reduce(getattr, self.attribute.split("."), module)
        except AttributeError:
            known = [name for name, value in vars(module).items() if callable(value)]
            hint = f"; did you mean {nearest(self.attribute, known)!r}?" if known else ""
            raise SolverError(f"there is no function {self.attribute!r}{hint}") from None
        if not callable(function):
            raise SolverError(f"{self.attribute} is no function")
        return function  # type: ignore[no-any-return]


def _open_parameters(entry: Entry) -> dict[str, bool]:
    """Those that fsrun may fill, and whether each has a default. Any but None makes it ordinary."""
    try:
        further = list(inspect.signature(entry).parameters.values())[3:]
    except ValueError:  # a compiled function may have no signature
        return {}
    return {
        parameter.name: parameter.default is None
        for parameter in _by_keyword(further)
        if parameter.default is None or parameter.default is parameter.empty
    }


def _by_keyword(parameters: list[inspect.Parameter]) -> list[inspect.Parameter]:
    return [p for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]


def from_file(path: Path, attribute: str) -> Function:
    if not path.is_file():
        raise InputError(f"no solver file {path}")
    path = path.absolute()
    root, parts = path.parent, [path.stem]
    while (root / "__init__.py").is_file() and root.name.isidentifier():  # for relative imports
        root, parts = root.parent, [root.name, *parts]
    module = ".".join(parts)
    # The file may be called my-solver.py, or random.py.
    if not path.stem.isidentifier() or parts[0] in (*sys.stdlib_module_names, "numpy", "fsrun"):
        module, root = "own_solver", path.parent
    sources, roots = {module: carried.read_source(path)}, list(dict.fromkeys([root, path.parent]))
    for name in (module.rpartition(".")[0], *carried.imports_of(module, sources[module])):
        if name.partition(".")[0] not in ("fsrun", path.stem):
            for folder in roots:
                sources = carried.gather(name, folder) | sources
    return Function(module, attribute, sources, roots, Path.cwd())


def from_module(module: str, attribute: str, folder: Path) -> Function:
    root = carried.root_of(module, folder.absolute())
    if not root or module not in (sources := carried.gather(module, root)):
        raise InputError(f"no module {module!r} here or on Python's path")
    return Function(module, attribute, sources, [root], Path.cwd())


def from_object(function: Entry) -> Function:
    """It may come from a notebook, or be a closure."""
    import cloudpickle

    from fsrun.solvers.own.essence import Essence, shared_generators

    generators, essence, pickled = shared_generators(), Essence(), io.BytesIO()

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, value: Any) -> Any:
            # `from random import shuffle` must mean the host's generator, which gets the seed.
            if name := generators.get(id(value)):
                return getattr, (sys.modules[name[0]], name[1])
            if hasattr(value, "cache_parameters") and value.__module__ == "__main__":
                return _cached, (value.__wrapped__, value.cache_parameters())
            return super().reducer_override(value)

    try:
        Pickler(pickled).dump(function)
        what_it_says = essence.of(function)
    except (pickle.PicklingError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(f"{function!r} cannot be sent to a worker: {error}") from error
    sources: carried.Sources = {}
    roots = [Path(folder).absolute() for folder in sys.path]
    for module in sorted((essence.modules & sys.modules.keys() | essence.imported) - {"__main__"}):
        root = carried.root_of(module, Path.cwd()) if module else None
        if root and not carried.is_installed(root) and not module.startswith("fsrun"):
            sources |= carried.gather(module, root)
    name = getattr(inspect.unwrap(getattr(function, "func", function)), "__name__", "function")
    module = getattr(function, "__module__", None) or ""
    return Function(module, name, sources, roots, Path.cwd(), pickled.getvalue(), what_it_says)


def _cached(function: Entry, parameters: dict[str, Any]) -> Any:
    """A cached function is otherwise sent by its name, which the host's script does not have."""
    return lru_cache(**parameters)(function)

"""The source of a solver's modules, taken once and carried to wherever it runs.

So it need not be installed on the nodes, and an edit in the middle of a sweep changes nothing.
"""

import ast
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib.abc import MetaPathFinder, SourceLoader
from importlib.machinery import EXTENSION_SUFFIXES, ModuleSpec
from importlib.util import find_spec, spec_from_loader
from pathlib import Path
from typing import Any, NamedTuple

from fsrun.errors import InputError

_OUR_PACKAGES = ("fsrun", "fsrun_kernels")


class Source(NamedTuple):
    path: Path
    data: bytes  # empty for a folder that is a package without an __init__.py

    @property
    def is_package(self) -> bool:
        return self.path.name == "__init__.py"


Sources = dict[str, Source]
"""By module name."""


def root_of(module: str, folder: Path) -> Path | None:
    """The folder that holds the module or its top package: `folder`, or else one on the path."""
    top = module.partition(".")[0]
    if _file_of(module, folder):
        return folder
    spec = find_spec(top) if top.isidentifier() and top != "__main__" else None
    places = [*(spec.submodule_search_locations or []), spec.origin] if spec else []
    return next((Path(place).parent for place in places if place and Path(place).exists()), None)


def is_installed(root: Path) -> bool:
    is_standard = root.is_relative_to(sysconfig.get_path("stdlib"))
    return is_standard or root.name in ("site-packages", "dist-packages")


def gather(module: str, root: Path) -> Sources:
    """The module, and all below `root` that it imports. Of installed ones, only its package."""
    sources: Sources = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        top = name.partition(".")[0]
        is_foreign = top != module.partition(".")[0] and (
            is_installed(root) or top in _OUR_PACKAGES
        )
        if name in sources or is_foreign or not (path := _file_of(name, root)):
            continue
        sources[name] = read_source(path)
        waiting += [name.rpartition(".")[0], *imports_of(name, sources[name])]
    return sources


def read_source(path: Path) -> Source:
    try:
        return Source(path, path.read_bytes() if path.exists() else b"")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error


def _file_of(module: str, root: Path) -> Path | None:
    if not all(part.isidentifier() for part in module.split(".")):
        return None
    stem = root.joinpath(*module.split("."))
    files = [stem / "__init__.py", *(Path(f"{stem}{end}") for end in (*EXTENSION_SUFFIXES, ".py"))]
    return next((file for file in files if file.is_file()), None)


def imports_of(module: str, source: Source) -> Iterator[str]:
    """Everything that it may import, in functions too. Some of these are no modules."""
    if source.path.suffix != ".py":
        return
    try:
        tree = ast.parse(source.data)
    except (SyntaxError, ValueError) as error:
        line = getattr(error, "lineno", None) or 1
        raise InputError(f"{source.path}, line {line}: {error.args[0]}") from error
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            parts = module.split(".")
            base = parts[: len(parts) + source.is_package - node.level] if node.level else []
            origin = ".".join([*base, *filter(None, [node.module])])
            yield from (origin, *(f"{origin}.{alias.name}" for alias in node.names))


def serve(sources: Sources, roots: Iterable[Path]) -> None:
    """Make imports find these sources first. `__file__` stays true, for data files beside them."""
    sys.meta_path.insert(0, _Carried(sources))
    sys.path[:0] = [str(root) for root in roots if not is_installed(root)]


class _Carried(MetaPathFinder, SourceLoader):  # type: ignore[misc]
    def __init__(self, sources: Sources) -> None:
        # A compiled module counts towards the hash, but must be there to be loaded.
        self._sources = {name: s for name, s in sources.items() if s.path.suffix == ".py"}

    def find_spec(self, fullname: str, *_: Any, **__: Any) -> ModuleSpec | None:
        if source := self._sources.get(fullname):
            return spec_from_loader(fullname, self, is_package=source.is_package)
        inside = [s.path for name, s in self._sources.items() if name.startswith(f"{fullname}.")]
        if inside and not inside[0].exists():  # a package with no __init__.py, on another machine
            return ModuleSpec(fullname, None, is_package=True)
        return None

    def get_filename(self, fullname: str) -> str:
        return str(self._sources[fullname].path)

    def get_data(self, path: str) -> bytes:
        carried = (source.data for source in self._sources.values() if str(source.path) == path)
        return data if (data := next(carried, None)) is not None else Path(path).read_bytes()

"""Variants with some parameters left open, checked against what each one takes."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

from fsrun.errors import InputError, nearest
from fsrun.notices import listed, tell
from fsrun.request.axes import Axis, Choice, Range, Value, choice_of
from fsrun.request.variants import (
    Definition,
    VariantLike,
    checked,
    set_in_brackets,
    signature_of,
    variants_of,
    with_settings,
)
from fsrun.solvers import names
from fsrun.solvers.budget import Budget
from fsrun.solvers.own.program import Signature
from fsrun.solvers.variants import Variant


@dataclass(frozen=True)
class Space:
    base: Variant  # with every open parameter at its default
    axes: tuple[Axis, ...]
    defaults: dict[str, Value]  # an own solver's parameter may have none
    required: tuple[str, ...] = ()  # the axes without which it cannot be called

    def variant(self, setting: Mapping[str, Value]) -> Variant:
        return with_settings(self.base, setting)

    def checked(self, budget: Budget, warm_up: bool) -> "Space":
        """One setting answers for all, as they have the same code and the same arguments."""
        sample = self.variant({axis.name: _ends(axis)[0] for axis in self.axes})
        if not (own := checked(sample, budget, warm_up).own):
            return self
        assert self.base.own
        own = replace(own, hash=self.base.own.hash, parameters=self.base.own.parameters)
        return replace(self, base=replace(self.base, own=own))

    @property
    def size(self) -> int:
        """Of its grid, which is not built for this."""
        return math.prod(map(len, self._choices().values()))

    def grid(self) -> Iterator[Variant]:
        choices = self._choices()
        for values in product(*choices.values()):
            yield self.variant(dict(zip(choices, values, strict=True)))

    def _choices(self) -> dict[str, tuple[Value, ...]]:
        return {axis.name: _as_choice(axis).values for axis in self.axes}


def space_of(
    word: VariantLike,
    axes: Sequence[Axis],
    budget: Budget,
    defined: Mapping[str, Definition] | None = None,
    timeout: float | None = None,
    warm_up: bool = True,
) -> Space:
    """One variant with all these axes. A range of a real parameter is real, even as `t=1..2`."""
    spaces = _spaces([word], axes, defined or {}, Path(), timeout)
    if len(spaces) != 1:
        raise InputError(f"{word!r} stands for {len(spaces)} variants; name one")
    return spaces[0].checked(budget, warm_up)


def grids_of(
    words: Iterable[VariantLike],
    axes: Sequence[Axis],
    defined: Mapping[str, Definition],
    folder: Path,
    timeout: float | None,
) -> list[Space]:
    """Each variant with the axes that it has, and does not set in brackets. Not yet checked."""
    spaces = _spaces(words, list(map(_as_choice, axes)), defined, folder, timeout)
    if axes and (fixed := list(dict.fromkeys(s.base.name for s in spaces if not s.axes))):
        tell(f"Nothing varies in {listed(fixed)}.")
    return spaces


def _spaces(
    words: Iterable[VariantLike],
    axes: Sequence[Axis],
    defined: Mapping[str, Definition],
    folder: Path,
    timeout: float | None,
) -> list[Space]:
    named = [_Named(w, v, axes) for w in words for v in variants_of(w, defined, folder, timeout)]
    for axis in axes:
        if not any(each.leaves_open(axis) for each in named):
            raise InputError(_why_none_varies(axis, named))
    return [each.space(axes) for each in named]


class _Named:
    """A variant as the user has named it."""

    def __init__(self, word: VariantLike, variant: Variant, axes: Sequence[Axis]) -> None:
        self.word, self.variant = word, variant
        self.signature = signature_of(variant) if axes else Signature()

    def _key(self, name: str) -> str:
        return name if self.variant.own else name.lower()

    def has(self, axis: Axis) -> bool:
        return self.signature.takes_any or self._key(axis.name) in self.signature.names

    def leaves_open(self, axis: Axis) -> bool:
        is_set = self._key(axis.name) in map(self._key, set_in_brackets(self.word))
        return self.has(axis) and not is_set

    def space(self, axes: Sequence[Axis]) -> Space:
        own = [replace(axis, name=self._key(axis.name)) for axis in axes if self.leaves_open(axis)]
        keys = [axis.name for axis in own]
        if repeated := [key for key in keys if keys.count(key) > 1]:
            raise InputError(f"{repeated[0]} is varied twice; give all its values at once")
        defaults = {key: value for key, value in self.signature.defaults if key in keys}
        fitted = (self._fitted(axis, defaults.get(axis.name)) for axis in own)
        required = tuple(key for key in keys if key in self.signature.required)
        return Space(self.variant, tuple(fitted), defaults, required)

    def _fitted(self, axis: Axis, default: Value) -> Axis:
        if not self.variant.own:
            values = [self._read(axis.name, value) for value in _ends(axis)]
            if isinstance(axis, Choice):
                return choice_of(axis.name, values)
            default = names.parameters_of(names.parse_variant(self.variant.plain_name))[axis.name]
        if isinstance(axis, Range) and isinstance(default, float):
            return replace(axis, is_whole=False)
        return axis

    def _read(self, key: str, value: Value) -> Value:
        """As the built-in variant spells it. Raises InputError if it takes no such value."""
        read: Value = names.parameters_of(with_settings(self.variant, {key: value}))[key]
        return read


def _why_none_varies(axis: Axis, named: list[_Named]) -> str:
    if pinned := next((each for each in named if each.has(axis)), None):
        return f"{axis.name} is already set in {pinned.word}; leave it out there to vary it"
    subject = f"{named[0].variant.name} has no" if len(named) == 1 else "none of the variants has a"
    problem = f"{subject} parameter {axis.name!r}"
    forms = [form for each in named if (form := names.general_form(each.variant))]
    if forms and axis.name.lower() in names.parameters_of(names.parse_variant("tabu")):
        return f"{problem}; vary tabu, the general form of the thesis's searches"
    if known := [name for each in named for name in each.signature.names]:
        return f"{problem}; did you mean {nearest(axis.name, known)!r}?"
    if any(each.variant.own for each in named):
        return f"{problem}; give a function that argument, or list it in a command's `parameters`"
    return f"{problem}; `fsrun variants` lists the parameters"


def _as_choice(axis: Axis) -> Choice:
    return axis.as_choice() if isinstance(axis, Range) else axis


def _ends(axis: Axis) -> tuple[Value, ...]:
    """The values that tell whether all are allowed."""
    return (axis.low, axis.high) if isinstance(axis, Range) else axis.values

"""Searches' parameters, as in `ig[d=4,t=0.5]`."""

import math
from collections.abc import Callable, Mapping
from dataclasses import Field, field, fields, is_dataclass, replace
from typing import Any

from fsrun.errors import InputError, nearest


def parameter(default: Any, meaning: str, read: Callable[[str], Any]) -> Any:
    """A dataclass field that users may set. `read` raises ValueError with what it expects."""
    return field(default=default, metadata={"meaning": meaning, "read": read})


def number(kind: type[int] | type[float], least: int, most: int) -> Callable[[str], float]:
    def read(text: str) -> float:
        try:
            value = kind(text)
        except ValueError:
            value = math.nan
        if not least <= value <= most:
            raise ValueError(f"a {'whole ' * (kind is int)}number from {least} to {most}")
        return int(value) if value == int(value) else value

    return read


def one_of(*choices: str) -> Callable[[str], str]:
    def read(text: str) -> str:
        if text not in choices:
            raise ValueError(" or ".join(choices))
        return text

    return read


def _parameters(search: Any) -> dict[str, Field[Any]]:
    return {f.name: f for f in fields(search) if f.metadata} if is_dataclass(search) else {}


def values_of(search: Any) -> dict[str, Any]:
    return {key: getattr(search, key) for key in _parameters(search)}


def split_settings(name: str, settings: str) -> dict[str, str]:
    """From what stands between the brackets."""
    texts = {}
    for setting in filter(str.strip, settings.split(",")):
        key, _, text = (part.strip() for part in setting.partition("="))
        if key in texts:
            raise InputError(f"{name}: {key} is given twice")
        texts[key] = text
    return texts


def apply_settings(name: str, search: Any, settings: Mapping[str, object]) -> Any:
    known, values = _parameters(search), {}
    for key, value in settings.items():
        if key not in known:
            raise InputError(
                f"{name} has no parameter {key!r}; did you mean {nearest(key, known)!r}?"
            )
        try:
            values[key] = known[key].metadata["read"](str(value).lower())
        except ValueError as error:
            raise InputError(f"{name}: {key} must be {error}, not {str(value)!r}") from error
    return replace(search, **values)


def spell(name: str, search: Any) -> str:
    """One spelling for equal settings, as it is part of a stored task's identity."""
    values = ((key, getattr(search, key), f.default) for key, f in _parameters(search).items())
    settings = ",".join(f"{key}={value}" for key, value, default in values if value != default)
    return f"{name}[{settings}]" if settings else name


def describe_parameters(search: Any) -> list[tuple[str, str]]:
    """Each as (`key=value`, its meaning)."""
    return [
        (f"{key}={getattr(search, key)}", f.metadata["meaning"])
        for key, f in _parameters(search).items()
    ]

"""A solution that a search is given to start from."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np


@dataclass(frozen=True)
class Given:
    permutation: tuple[int, ...]
    value: int
    credit: str  # whose work it goes back to; empty for fsrun's own from scratch
    relatives: tuple[tuple[int, ...], ...] = ()  # other orders to draw on, none of them better

    @cached_property
    def hash(self) -> str:
        """Part of a stored task's identity, so this must never change."""
        return hashlib.sha256(np.array(self.permutation, "<i8").tobytes()).hexdigest()[:16]

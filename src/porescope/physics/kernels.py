"""What the numba kernels share: how they are compiled, and how their arguments are checked and laid out."""

from typing import Any

import numba
import numpy as np

from porescope.arrays import Booleans, Floats, Values
from porescope.errors import PorescopeError

kernel = numba.njit(nogil=True, cache=True, error_model="numpy")
"""Compile a function so that it releases the GIL, is cached on disk, and divides by zero as NumPy does."""


@kernel
def between(first: Any, second: Any, share: Any) -> Any:
    """Linear interpolation in the arguments' own precision. Exact where the two are equal, so that a 1 stays 1."""
    return first + share * (second - first)


def flatten(*values: Values) -> tuple[tuple[int, ...], Floats]:
    """The broadcast shape, and each value as a row of one float64 array, so that a loop compiles only once."""
    shape = np.broadcast(*values).shape
    rows = np.empty((len(values), *shape))
    for index, value in enumerate(values):
        rows[index] = value
    return shape, rows.reshape(len(values), -1)


def unflatten(rows: Floats, shape: tuple[int, ...]) -> tuple[Values, ...]:
    """Each row in the broadcast ``shape``: numbers where the arguments were numbers."""
    return tuple(rows.reshape(len(rows), *shape))


def refuse(wrong: bool | np.bool_ | Booleans, rule: str) -> None:
    """Raise if any sample breaks ``rule``. Write ``wrong`` so that NaN is not: missing samples pass through."""
    if count := np.count_nonzero(wrong):
        raise PorescopeError(f"{rule}, and {count} values are not.", "Check the inputs' units.")

"""Compile a function with numba, and keep the result on disk where a folder is writable.

Such functions use loops for `np.diff`, `np.where`, a sum along an axis and a row's copy, which take seconds to compile.
"""

from collections.abc import Callable
from typing import Any

from numba import njit


def compiled(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    def decorate(function: Callable[..., Any]) -> Any:
        try:
            return njit(cache=True, **options)(function)
        except RuntimeError:
            # A read-only install with no home: it is compiled again in each process.
            return njit(**options)(function)

    return decorate

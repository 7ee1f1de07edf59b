"""Arithmetic on arrays whose first axis is the date."""

import sys

import numpy as np

from ._checks import MAX_HORIZON, Array

IN_BROWSER = sys.platform == "emscripten"
HORIZONS = (300, 600, 1200, 2400, MAX_HORIZON)  # tried in turn
AT_LONGEST = 100  # at the longest horizon we settle for this many times the usual remainder


def padded(values: Array, horizon: int) -> Array:
    """The first `horizon` dates of a path that continues with zeros."""
    result = np.zeros((horizon, *values.shape[1:]))
    result[: len(values)] = values[:horizon]
    return result


def lag(values: Array, periods: int = 1) -> Array:
    """Each date gets the value of `periods` dates before."""
    result = np.zeros(values.shape, values.dtype)
    result[periods:] = values[: max(len(values) - periods, 0)]
    return result


def carry(inflows: Array, persistence: float) -> Array:
    """The stock x[t] = persistence * x[t-1] + inflows[t]."""
    stock, gathered = np.array(inflows), 1
    while gathered < len(stock) and abs(persistence) > 1e-200:  # each pass doubles the dates
        stock[gathered:] += persistence * stock[:-gathered]
        gathered, persistence = 2 * gathered, persistence * persistence
    return stock


def product(a: Array, b: Array) -> Array:
    """a @ b. In a browser NumPy has no BLAS, so SciPy's is quicker if it is loaded, or einsum."""
    if not IN_BROWSER:
        return a @ b
    blas = sys.modules.get("scipy.linalg.blas")
    if blas and a.ndim == b.ndim == 2 and a.size and b.size:
        turned = b.flags.f_contiguous  # SciPy would copy its transpose
        return blas.dgemm(1.0, b if turned else b.T, a.T, trans_a=turned).T
    return np.einsum("...j,jk->...k" if b.ndim == 2 else "...j,j->...", a, b)


def present_value(values: Array, r: float) -> float:
    return float(values @ (1 + r) ** -np.arange(len(values), dtype=float))

"""The response to a change foreseen long ago, and its symbol."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._checks import MAX_HORIZON, Array, MacrobookError
from .._paths import AT_LONGEST, HORIZONS, padded

SETTLED = 1e-7  # news has died out when its edges are this small beside the column's peak
NOISE = 1e-13
BLOCK = 32


class FarColumn(NamedTuple):
    """A far-out column, read upwards and downwards from the diagonal until it dies out."""

    leads: Array
    lags: Array
    level: float  # added to every lag, for ever, if households never forget
    windfall: float  # the lasting response to a surprise

    def centred(self, width: int) -> Array:
        return np.append(padded(self.leads, width + 1)[:0:-1], padded(self.lags, width + 1))

    def symbol(self, z: Array) -> Array:
        """The sum of j_k z^k, where j_k is the entry k rows below the diagonal."""
        fading = _series(self.lags, z) + _series(self.leads[1:], 1 / z) / z
        return fading + self.level / (1 - z) if self.level else fading


def settle(news_at: Callable[[int], Array], forgets: bool, name: str) -> FarColumn:
    """Sum the diagonals of the fake news, at the first horizon by which it has died out."""
    for horizon in HORIZONS:
        # Assets that are kept for ever never die out, but the saving that adds to them does.
        news = news_at(horizon) if forgets else np.diff(news_at(horizon), axis=0, prepend=0)
        diagonal = news.shape[1] - 1
        column = np.zeros(diagonal + len(news))
        for date, entries in enumerate(news[:, ::-1]):
            column[date : date + diagonal + 1] += entries
        peak, last = np.abs(column).max(), horizon - 10
        edge = max(np.abs(end).sum(axis=1).max(initial=0) for end in (news[last:], news.T[last:]))
        if edge <= SETTLED * peak * (AT_LONGEST if horizon == MAX_HORIZON else 1) + NOISE:
            break
    else:
        raise MacrobookError(
            f"The response of {name} has not died out after {MAX_HORIZON} periods, so a "
            "far-out column has no sum: these households smooth almost perfectly. Try less "
            "liquidity, a lower beta or longer periods."
        )
    column *= peak > NOISE
    kept = 0.0 if forgets else float(column.sum())
    column = column if forgets else column.cumsum()
    level = kept if abs(kept) > 1e-4 * peak else 0.0  # any less is what the horizon cut off
    return FarColumn(column[diagonal::-1], column[diagonal:] - kept, level, float(news[:, 0].sum()))


def fades(first_column_at: Callable[[int], Array]) -> bool:
    """False if the assets saved from a windfall level off, where most households' run down."""
    for horizon in HORIZONS:
        assets = first_column_at(horizon)
        if abs(assets[-1]) <= 1e-3 * np.abs(assets).max():
            break
        if abs(assets[-1] - assets[-2]) <= 1e-9 * abs(assets[-1]):
            return False
    return True


def _series(coefficients: Array, z: Array) -> Array:
    """A long power series, summed a block of terms at a time."""
    blocks = padded(coefficients, BLOCK * (len(coefficients) // BLOCK + 1)).reshape(-1, BLOCK)
    sums = blocks @ np.vander(z, BLOCK, increasing=True).T
    return np.polynomial.polynomial.polyval(z**BLOCK, sums, tensor=False)

"""Fixed-point iteration that guesses where it is heading, and the root of one equation."""

from collections.abc import Callable

import numpy as np

from ._checks import Array, not_converged
from ._paths import product

BATCH = 8
TRIES = 250


def iterate(
    step: Callable[[Array], Array],
    guess: Array,
    tolerance: float,
    rounds: int,
    admissible: Callable[[Array], bool] = lambda _: True,
    plain: int = 0,
) -> Array | None:
    """Repeat `step` until it moves nothing by more than `tolerance`, or return None.

    After the first `plain` steps, each batch ends in a leap, if that is `admissible`.
    """
    trail = np.empty((BATCH + 1, *guess.shape))
    for done in range(BATCH, rounds + 1, BATCH):
        trail[0] = guess
        for index in range(BATCH):
            trail[index + 1] = guess = step(guess)
        moves = (trail[1:] - trail[:-1]).reshape(BATCH, -1)
        if np.abs(moves[-1]).max() < tolerance:
            return guess
        if done > plain and admissible(leap := mix(trail[1:], moves)):
            guess = leap
    return None


def secant(
    miss: Callable[[float], float], x: float, slope: float,
    ends: tuple[float, float], close: float, narrowest: float,
) -> tuple[float, float]:  # fmt: skip
    """Seek the zero of a falling function. Returns the last point tried, and the slope there.

    It stops at a miss below `close`, at one of the `ends`, or at a jump within `narrowest`.
    """
    error, bracket = miss(x), [-np.inf, np.inf]
    for _ in range(TRIES):
        bracket[int(error < 0)] = x
        new = float(np.clip(x - np.clip(error / slope, -1, 1), *ends))
        if not bracket[0] < new < bracket[1] and np.isfinite(bracket).all():
            new = sum(bracket) / 2
        if abs(error) <= close or new == x or bracket[1] - bracket[0] < narrowest:
            return x, slope
        previous, error = error, miss(new)
        slope, x = min((error - previous) / (new - x), slope / 5), new
    raise not_converged("The search for a root", TRIES, "Try values nearer the defaults.")


def mix(points: Array, moves: Array) -> Array:
    """Average `points` with the weights that best cancel the `moves` that led to them."""
    overlaps = product(moves, moves.T)
    overlaps += 1e-13 * np.diag(overlaps.diagonal() + 1e-280)  # moves are often nearly parallel
    weights = np.linalg.solve(overlaps, np.ones(len(moves)))
    return (weights / weights.sum() @ points.reshape(len(points), -1)).reshape(points.shape[1:])

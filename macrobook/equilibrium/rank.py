"""The rank condition, which the winding number cannot see.

That number counts the conditions that no path can meet, less the paths that nothing pins down.
When it is zero there may be one of each. So we look for them, in the equations' first dates.
"""

from contextlib import suppress
from typing import Any

import numpy as np

from .._checks import Array
from .equations import Equations
from .operators import Before, Operator, operators_in
from .system import act_on_paths, balance, responses

LARGEST = 1300  # the most rows of a matrix whose singular values we will wait for
VANISHED = 25  # the log of the odds at which a vector's second half is rounding error


def corrected(equations: Equations, winding: int) -> int:
    """A winding number that is not negative, made to give the true verdict."""
    dates = sorted({x.date for x in operators_in(equations.targets.values(), Before)} | {0})
    # Effects can grow so fast under a long peg that it looks like a failure. A short one cannot.
    short = {date: rank for rank, date in enumerate(dates) if date != rank}
    found = _count(equations, winding, short)
    return _count(equations, winding, {}) if short and found != winding else found


def _count(equations: Equations, winding: int, dates: dict[int, int]) -> int:
    def act(operator: Operator, x: Array) -> Array:
        if isinstance(operator, Before):
            operator = Before(dates.get(operator.date, operator.date))
        return act_on_paths(matrices, operator, x)

    targets, size = list(equations.targets.values()), len(equations.targets)
    margin = equations.reach + 1
    horizon, reached = 8 * margin + 16, True
    # For the conditions and then the paths: how surely each of a few fades, and its last gain.
    odds, gains = np.zeros((2, 2, size))
    sure, undecided = np.zeros((2, size), bool), np.ones((2, size), bool)
    while horizon * size <= LARGEST and undecided.any():
        matrices: dict[Any, Array] = {}
        entries, rows = _unit_free(responses(targets, equations.unknowns, horizon, act))
        for side in np.flatnonzero(undecided.any(axis=1)):
            new, weights = _fading(entries.transpose(2, 3, 0, 1) if side else entries, margin)
            gain = np.maximum(new[:size], 0) - odds[side]
            undecided[side] = (gain > 0.05) & (new[:size] < VANISHED)
            # A vector that fades slowly shows in odds that go on doubling with the horizon.
            doubles = (gain > 1.8 * gains[side]) & (gains[side] > 0.05)
            sure[side] = (new[:size] >= VANISHED) | doubles
            odds[side], gains[side] = odds[side] + gain, gain
            if side == 0:
                shocks = responses(targets, equations.shocks, horizon, act)[:, :, : 2 * margin]
                reached = _reaches(weights[:, : max(winding, (new > 0.05).sum())], rows, shocks)
                if reached and winding:
                    return winding
        horizon *= 2
    loose = int(max(sure[0].sum() - winding, sure[1].sum()))
    return (winding or loose) if reached else -loose


def _unit_free(entries: Array) -> tuple[Array, Array]:
    """The entries in units that bring them all as near to 1 as may be, and each row's factor."""
    sizes = np.abs(entries).max(axis=(0, 2))
    # A coefficient that is all but zero says nothing about units.
    places, each = np.nonzero(sizes * np.outer(*balance(sizes)) > 1e-8), np.eye(len(sizes))
    logs = np.linalg.lstsq(np.hstack([each[x] for x in places]), -np.log(sizes[places]), None)[0]
    units = np.split(np.exp(logs), 2)
    rows, columns = np.multiply(units, balance(sizes * np.outer(*units)))
    return entries * rows[:, None, None] * columns, rows


def _fading(entries: Array, margin: int) -> tuple[Array, Array]:
    """Weights on the rows that no early column moves, and the log odds that each comes early.

    In a sound economy all such weights gather at the horizon, since they come of cutting it off.
    """
    horizon, size = entries.shape[:2]
    unmoved = _unmoved(entries[:, :, :-margin].reshape(horizon * size, -1))
    _, late, mixes = np.linalg.svd(unmoved[horizon // 2 * size :], full_matrices=False)
    late = np.clip(late[::-1] ** 2, 1e-30, 1 - 1e-15)
    return np.log((1 - late) / late), unmoved @ mixes[::-1].T


def _unmoved(tall: Array) -> Array:
    """The directions at right angles to every column. Unless some repeat, one solve finds them."""
    rows, columns = tall.shape
    trials = np.random.default_rng(0).normal(size=(rows, rows - columns + 1))
    wanted = np.hstack([trials[:, :1], np.eye(rows, rows - columns, -columns)])
    with suppress(np.linalg.LinAlgError), np.errstate(all="ignore"):
        found = np.linalg.solve(np.hstack([tall, trials[:, 1:]]).T, wanted)
        vectors = np.linalg.qr(found[:, 1:])[0]  # column 0 shows how far errors are magnified
        if np.abs(found[:, 0]).max() * (np.abs(vectors.T @ tall).max() + 1e-16) < 1e-9:
            return vectors
    vectors, sizes, _ = np.linalg.svd(tall)
    return vectors[:, (sizes > 1e-13 * sizes[0]).sum() :]


def _reaches(weights: Array, rows: Array, shocks: Array) -> bool:
    """Whether some shock moves these weighted sums of the targets, which no unknown can mend."""
    if not shocks.any():  # an economy with no shocks must be ready for any
        return True
    scaled = (shocks * rows[:, None, None]).reshape(len(weights), -1)
    return bool((np.abs(weights.T @ scaled) > 1e-7 * np.abs(scaled).max(axis=0)).any())

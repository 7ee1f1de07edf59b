"""An economy's equations at one horizon, as one matrix from the unknowns to the targets."""

import sys
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._checks import Array, MacrobookError
from .._paths import HORIZONS, IN_BROWSER, padded, product
from .equations import Equations
from .operators import Operator, Path, Respond, evaluate

COLUMNS = 60  # of a matrix, built at a time to save memory
RELIABLE = 1e-7  # the largest error that solving may add
WHOLE = 600  # a matrix with more rows than this is split in two
CHANNELS = 80  # the most ways in which one half's dates may affect the next's
PINNED = 5  # the last dates, at which least squares holds the unknowns to zero


class Solved(NamedTuple):
    reported: Callable[[], dict[str, Array]]  # worked out only if the horizon was long enough
    unknowns: list[Array]
    foreseen: list[Array]  # the paths that the equations look ahead at
    misses: dict[str, float]  # each target's largest value, beside the terms that make it up


class System:
    """The matrix, factorised. With `loose`, some block alone would have many solutions."""

    def __init__(self, equations: Equations, horizon: int, loose: bool) -> None:
        self.equations, self.horizon = equations, horizon
        self.act = partial(act_on_paths, {})
        # The unknowns that are defined by other paths need no place in the matrix.
        self.defined, self.targets = equations.reduced(loose)
        self.unknowns = [name for name in equations.unknowns if name not in self.defined]
        # Inverting a small matrix takes less time than importing SciPy, or a browser fetching it.
        rows, small = horizon * len(self.targets), HORIZONS[1 if IN_BROWSER else 0]
        square: Any = [_Halves, _lu] if rows > WHOLE else [_lu]
        if rows <= small and "scipy.linalg" not in sys.modules:
            square = [_inverse]
        least_squares = partial(_least_squares, pinned=PINNED * len(self.targets))
        if not any(map(self._factorise, [*(() if loose else square), least_squares])):
            raise MacrobookError(
                "The equations are sound far from date 0, but not near it. Nothing pins down the "
                "unknowns at some dates, or effects grow so fast that rounding error swamps them, "
                "as under a long peg. Check each lead and before(), or try a shorter peg."
            )

    def correction(self, gaps: dict[str, Array]) -> Array:
        """The change in each unknown that would close these gaps in the targets, to first order."""
        known = self._closed({f"{name} gap": gap for name, gap in gaps.items()})
        return np.array([self._value(Path({x: 1.0}), known) for x in self.equations.unknowns])

    def _closed(self, given: dict[str, Array]) -> dict[Any, Any]:
        """What is `given`, and the unknowns at which the targets are zero."""
        known: dict[Any, Any] = self.defined | given
        gaps = np.stack([self._value(target, known) for target in self.targets], axis=1)
        closing = -self.columns * self.divide(self.rows * gaps.reshape(len(self.rows), -1))
        closing = closing.reshape(gaps.shape).swapaxes(0, 1)  # indexed [name, date, ...]
        return self.defined | given | dict(zip(self.unknowns, closing, strict=True))

    def _value(self, path: Path, known: dict[Any, Any]) -> Array:
        if isinstance(value := evaluate(path, known, self.act), np.ndarray):
            return value
        arrays = (x for x in known.values() if isinstance(x, np.ndarray))
        return np.zeros(next(arrays, np.empty(self.horizon)).shape)

    def solve(self, shocks: dict[str, Array], end: int) -> Solved:
        """Solve for shocks that may have several columns. Targets are judged up to date `end`."""
        equations = self.equations
        given = {name: padded(values, self.horizon) for name, values in shocks.items()}
        known = self._closed(given)
        value = partial(self._value, known=known)
        unknowns = [value(Path({name: 1.0})) for name in equations.unknowns]
        rounding = 1e-5 * max(np.abs(x).max() for x in (*unknowns, *given.values())) + 1e-300
        misses = {}
        for name, target in equations.targets.items():
            gap, terms = np.abs(value(target)[:end]).max(), target.terms.items()
            size = sum(abs(w) * (np.abs(known.get(x, 0)).max() + rounding) for x, w in terms)
            misses[name] = gap / size
        foreseen, named = [*map(value, equations.foreseen)], equations.reported.items()
        return Solved(lambda: {x: value(path) for x, path in named}, unknowns, foreseen, misses)

    def _factorise(self, method: Callable[[Array], Any]) -> bool:
        """Say whether the factors can recover a known answer. If not, they are of no use."""
        horizon, count = self.horizon, len(self.unknowns)
        entries = responses(self.targets, self.unknowns, horizon, self.act, self.defined)
        # The units of paths and equations must not matter.
        rows, columns = balance(np.abs(entries[horizon // 2]).max(axis=1))
        entries *= rows[:, None, None] * columns
        self.rows, self.columns = (np.tile(x, horizon)[:, None] for x in (rows, columns))
        matrix = entries.reshape(count * horizon, -1)
        answer = padded(np.cos(np.arange(len(matrix) - PINNED * count)), len(matrix))[:, None]
        gaps = matrix @ answer
        try:
            with np.errstate(all="ignore"):  # an overflow fails the test below
                self.divide = method(matrix)
                return bool(np.abs(self.divide(gaps) - answer).max() < RELIABLE)
        except np.linalg.LinAlgError:
            return False


def responses(
    targets: list[Path], names: list[str], horizon: int, act: Any, defined: Any = None
) -> Array:
    """Entry [s, target, t, name] is that target at date s, per unit of that name at date t.

    Going date by date, and not path by path, keeps rounding error from compounding.
    """
    entries = np.empty((horizon, len(targets), horizon, len(names)))
    for column, name in enumerate(names):
        for first in range(0, horizon, COLUMNS):
            known = (defined or {}) | {name: np.eye(horizon, min(COLUMNS, horizon - first), -first)}
            for row, target in enumerate(targets):
                entries[:, row, first : first + COLUMNS, column] = evaluate(target, known, act)
    return entries


def balance(sizes: Array) -> tuple[Array, Array]:
    """Factors that give every row, and then every column, a largest entry of 1."""
    rows = 1 / np.maximum(np.abs(sizes).max(axis=1), 1e-150)
    return rows, 1 / np.maximum(np.abs(sizes.T * rows).max(axis=1), 1e-150)


def act_on_paths(matrices: dict[Any, Array], operator: Operator, x: Array) -> Array:
    """Apply an operator, and keep any households' matrices that it needs in `matrices`."""
    return operator.on_paths(x, matrices) if isinstance(operator, Respond) else operator.on_paths(x)


def _inverse(matrix: Array) -> Callable[[Array], Array]:
    return partial(product, np.linalg.inv(matrix))


def _lu(matrix: Array) -> Callable[[Array], Array]:
    from scipy.linalg import lapack, lu_solve

    factors = lapack.dgetrf(matrix.T, overwrite_a=True)[:2]  # the transpose needs no copy
    return partial(lu_solve, factors, trans=1, check_finite=False)


class _Halves:
    """Solves the later half of the dates in terms of the earlier, which is several times quicker.

    The past acts on the future through few channels, such as wealth and capital. So the corner
    of the matrix that joins them is `effects @ channels`, and random trials find the `effects`.
    """

    def __init__(self, matrix: Array) -> None:
        from scipy.linalg import qr

        half = len(matrix) // 2
        split: Any = _Halves if half > WHOLE else lambda part: _lu(part.copy())
        back, self.ahead = matrix[half:, :half], matrix[:half, half:].copy()
        trials = np.random.default_rng(0).normal(size=(half, CHANNELS))
        effects, sizes = qr(product(back, trials), mode="economic", check_finite=False)
        if np.abs(sizes[-5:]).max() > 1e-13 * np.abs(sizes).max():
            raise np.linalg.LinAlgError("There are more channels.")
        self.channels, self.later = product(effects.T, back), split(matrix[half:, half:])
        self.effects = self.later(effects)
        matrix[:half, :half] -= product(product(self.ahead, self.effects), self.channels)
        self.earlier = split(matrix[:half, :half])

    def __call__(self, gaps: Array) -> Array:
        second = self.later(gaps[len(self.ahead) :])
        first = self.earlier(gaps[: len(self.ahead)] - product(self.ahead, second))
        return np.vstack([first, second - product(self.effects, product(self.channels, first))])


def _least_squares(matrix: Array, pinned: int) -> Callable[[Array], Array]:
    """Solve with the last unknowns held at zero.

    If one block has many solutions and another explodes, that is what picks the equilibrium.
    """
    from scipy.linalg import qr

    (reflections, scales), upper = qr(matrix[:, :-pinned], mode="raw", check_finite=False)
    return partial(_by_reflections, reflections, scales, upper)


def _by_reflections(reflections: Array, scales: Array, upper: Array, gaps: Array) -> Array:
    from scipy.linalg import lapack, solve_triangular

    turned = lapack.dormqr("L", "T", reflections, scales, gaps, 64 * gaps.shape[1] + 4160)[0]
    return padded(solve_triangular(upper, turned[: len(upper)], check_finite=False), len(gaps))

"""The two-account household's steady state: policies and the distribution."""

from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from ..._checks import Array, not_converged
from ..._iteration import iterate
from ..._paths import product
from ..._progress import Reporter
from ...households.income import IncomeProcess
from ...households.slopes import NEAR
from .step import Problem, Year, locate, sparse_rows

ROUNDS = 3000
TOLERANCE = 1e-10
SLOW = "Wealth adjusts too slowly. Try a lower beta, a higher nu or a finer grid."


class Solution:
    """Policies and the distribution, in units of mean income. `start` is a nearby solution."""

    def __init__(
        self,
        problem: Problem,
        process: IncomeProcess,
        reporter: Reporter,
        start: "Solution | None" = None,
    ) -> None:
        import scipy.sparse  # noqa: F401  Now, since a browser starts again once it has SciPy.

        self.problem, self.process, self.reporter = problem, process, reporter
        values = start.year.choices.values if start else self._guess()
        near = _newton(problem, values) if start else None
        self.year: Year = near or self._policies(values)
        self.choices = self.year.choices
        self.access = np.array([1 - problem.nu, problem.nu]).reshape(2, 1, 1, 1)
        self.arrivals = self._distribution(start)  # at the start of the year
        self.mass = self.access * self.arrivals
        self.illiquid = float(np.vdot(self.mass, self.choices.illiquid))
        self.liquid = float(np.vdot(self.mass, self.choices.liquid))

    @property
    def impact_mpc(self) -> float:
        change = self.year.derivative()(0 * self.choices.values, income=self.problem.income)
        return float(np.vdot(self.mass, change.consumption))

    @property
    def share_at_top(self) -> float:
        """The share of all wealth held by those who reach the top of either grid."""
        p, now = self.problem, self.choices
        at_top = (now.illiquid > 0.999 * p.illiquid[-1]) | (now.liquid > 0.999 * p.liquid[-1])
        held = np.vdot(self.mass * at_top, now.illiquid + now.liquid)
        return float(held and held / (self.illiquid + self.liquid))

    def _guess(self) -> Array:
        p = self.problem
        spent = p.income[:, None, None] + 0.05 * p.illiquid[:, None] + 0.15 * p.liquid
        return np.stack([spent, spent]) ** (-1 / p.eis)

    def _policies(self, values: Array) -> Year:
        report = self.reporter.rounds("Saving rules")

        def step(logs: Array) -> Array:
            report()
            logs = np.log(Year(self.problem, np.exp(logs)).choices.values)
            if not np.isfinite(logs).all():
                raise FloatingPointError
            return logs

        def concave(logs: Array) -> bool:
            return bool((np.diff(logs[1]) < 0).all())

        # Newton's method is the quickest once near. If it or the leaps go astray, do without.
        for may_leap in (concave, lambda _: False):
            logs: Any = np.log(values)
            with np.errstate(all="ignore"), suppress(FloatingPointError):
                for tolerance in (NEAR, NEAR / 10, TOLERANCE):
                    if (logs := iterate(step, logs, tolerance, ROUNDS, may_leap)) is None:
                        break
                    if year := _newton(self.problem, np.exp(logs)):
                        return year
        remedy = "Try a lower beta, an eis nearer 1 or less earnings risk."
        raise not_converged("The two-account saving rule", ROUNDS, remedy)

    def _distribution(self, start: "Solution | None") -> Array:
        from scipy.sparse.linalg import LinearOperator, bicgstab

        wealth, chain = self.year.wealth.ravel(), self.problem.transition.T
        forward, per_unit = self.moves.T.tocsr(), 1 / wealth
        forward.data *= per_unit[forward.indices]
        shape, report = self.year.b.shape, self.reporter.rounds("Distribution of wealth")
        penniless = np.zeros(shape)
        penniless[:, 0, 0] = self.process.probabilities
        origin = wealth * penniless.ravel()

        # We follow the wealth at each point, since the few who are rich are the last to settle.
        def step(held: Array) -> Array:
            report()
            return wealth * product(chain, (forward @ held).reshape(len(chain), -1)).ravel()

        def unsettled(held: Array) -> Array:
            return held - step(held) + origin * product(held, per_unit)

        # Plain steps would take thousands of rounds. A linear solver takes a few hundred.
        system = LinearOperator(forward.shape, unsettled, dtype=float)
        held = wealth * start.arrivals.ravel() if start else origin
        for _ in range(attempts := 10):
            with np.errstate(all="ignore"):
                error = (origin - unsettled(held)) / TOLERANCE
                correction, failed = bicgstab(system, error, atol=1e-3, maxiter=500)
            held = held if failed else np.maximum(held + TOLERANCE * correction, 0)
            for _ in range(ROUNDS // attempts if failed else 1):
                previous, held = held, step(held)
            if np.abs(held - previous).sum() < TOLERANCE * held.sum():
                return (held / wealth / (held / wealth).sum()).reshape(shape)
        raise not_converged("The two-account distribution", ROUNDS, SLOW)

    def lottery(self, scale: Array, along: str = "") -> Any:
        """A sparse matrix from each choice to the four gridpoints round it, or its derivative."""
        (n_e, n_a, n_b), size = self.year.b.shape, self.year.b.size
        lows, odds = [], []
        for account in ("illiquid", "liquid"):
            at = locate(getattr(self.problem, account), getattr(self.choices, account))
            lows.append(at.low)
            odds.append([-at.speed, at.speed] if account == along else [1 - at.weight, at.weight])
        corner = (np.arange(n_e)[:, None, None] * n_a + lows[0]) * n_b + lows[1]
        entries = np.stack([scale * a * b for a in odds[0] for b in odds[1]], axis=-1)
        matrix = sparse_rows(entries, corner[..., None] + [0, 1, n_b, n_b + 1], size)
        matrix.eliminate_zeros()
        return matrix

    @cached_property
    def moves(self) -> Any:
        """The chance of ending the year at each gridpoint, from each gridpoint at its start."""
        lottery, size = self.lottery(self.access), self.year.b.size
        return lottery[:size] + lottery[size:]


@np.errstate(all="ignore")
def _newton(problem: Problem, values: Array) -> Year | None:
    """Find the year that hands back the marginal values it was given, starting near it."""

    def later(total: Array) -> Array:
        return move + respond(values * total).values / values

    for _ in range(12):
        year = Year(problem, values)
        move = year.choices.values / values - 1
        if not TOLERANCE < (size := np.abs(move).max()) < 1:
            break
        respond = year.derivative()
        if (total := iterate(later, move, max(size / 30, TOLERANCE / 3), 400)) is None:
            break
        values = values * np.exp(total)
    return year if size <= TOLERANCE else None

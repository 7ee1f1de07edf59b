"""The Huggett steady state: a grid that holds everyone, and the taxes that service the debt."""

from typing import NamedTuple

import numpy as np

from ..._checks import Array, MacrobookError, not_converged
from ...households.grid import Lottery, interpolate, wealth_at_top
from ...households.income import IncomeProcess
from ...households.steady_state import Steady, settle_distribution, settle_policies
from .step import Saver

TOLERANCE = 1e-8
GRID_REACH = (25, 250, 2500, 25_000)  # tops to try, in multiples of the highest income
GRID_PIVOT = 0.005  # steps are even below this many mean incomes, and proportional above
PARETO_CUT = 5e-4  # the share of wealth that may sit at the top of the largest grid


class Setting(NamedTuple):
    """Everything but the mean discount factor."""

    r: float
    eis: float
    spending: float
    limit: float
    process: IncomeProcess
    n_assets: int
    offsets: Array
    highest_beta: float  # beyond it, wealth does not settle


class Solution(NamedTuple):
    saver: Saver
    steady: Steady
    beta: float
    income: float

    @property
    def mean_assets(self) -> float:
        return self.steady.means["assets"]


class TooPatient(MacrobookError):
    """No grid can follow wealth at this `beta`, so a calibration must search below it."""

    beta: float


def solve_given_income(
    setting: Setting, beta: float, income: float, near: Solution | None, tolerance: float
) -> Solution:
    """Solve at a given mean after-tax income, raising the top of the grid until nobody is there."""
    check_limit(setting, income)
    process = setting.process
    # Patient households converge slowly, so a small step leaves them further from the end.
    tolerance *= np.clip(15 * (1 - beta / setting.highest_beta), 1e-3, 1)
    for reach in GRID_REACH:
        if near is not None and _reach(near, setting.n_assets) > 2 * reach:
            continue  # a grid that shrank again would make a search for beta jump about
        top = reach * process.shares.max() / GRID_PIVOT
        steps = np.expm1(np.linspace(0, np.log1p(top), setting.n_assets))
        grid = setting.limit + income * GRID_PIVOT * steps
        saver = Saver(grid, setting.eis, process, setting.offsets[:, None])
        expected, mass = _first_guess(saver, setting.r, income, near)
        problem = saver.problem(setting.r, beta, income)
        steady = Steady(problem, settle_policies(problem, expected, tolerance), mass)
        steady.distribution = settle_distribution(steady, tolerance / 1000)
        near = Solution(saver, steady, beta, income)
        if (at_top := wealth_at_top(steady.distribution, grid)) < 1e-6 * income:
            return near
    # A type that keeps saving gives wealth a Pareto tail, of which any grid cuts off a little.
    if near and process.types > 1 and at_top < PARETO_CUT * (near.mean_assets - setting.limit):
        return near
    error = TooPatient(
        f"At beta={beta:.6g} wealth piles up at the top of the largest grid, {grid[-1]:.3g} "
        "times output: the richest never stop saving. Try a lower beta or more n_assets."
    )
    error.beta = beta
    raise error


def solve_steady_state(setting: Setting, beta: float, near: Solution | None = None) -> Solution:
    """Solve with the after-tax income that is left once taxes pay the interest on assets."""
    income, rounds = 1 - setting.spending - setting.r * setting.limit, 30
    for _ in range(rounds):
        near = solve_given_income(setting, beta, income, near, TOLERANCE)
        # Assets are nearly proportional to income, and exactly so without borrowing.
        burden = 1 + setting.r * (near.mean_assets - setting.limit) / income
        if burden <= 0:
            break
        income, last = (1 - setting.spending - setting.r * setting.limit) / burden, income
        # What little is left of the change can move nothing but the scale of the solution.
        if abs(setting.limit * (income - last)) < 1e-9 * income:
            scale, (saver, steady, *_) = income / last, near
            saver = saver._replace(grid=setting.limit + scale * (saver.grid - setting.limit))
            problem, expected = saver.problem(setting.r, beta, income), steady.expected
            steady = Steady(problem, expected / scale ** (1 / saver.eis), steady.distribution)
            return Solution(saver, steady, beta, income)
    raise not_converged("The tax that services the debt", rounds, "Try a lower beta.")


def check_limit(setting: Setting, income: float) -> None:
    """Refuse a debt whose interest would take all of the lowest income."""
    poorest = income * setting.process.shares.min()
    if poorest + setting.r * setting.limit <= 1e-3 * poorest:
        raise MacrobookError(
            f"borrowing_limit={setting.limit:g} is past what the poorest can repay: the interest "
            "would take their whole income. Try a limit between 0 and about "
            f"{-0.8 * poorest / income * min(income, 1 - setting.spending) / setting.r:.3g}, "
            "or less liquidity."
        )


def _reach(near: Solution, n_assets: int) -> float:
    """The top of its grid or, if that has other points, how far its wealth plainly reaches."""
    room = near.saver.grid - near.saver.grid[0]
    beyond = np.cumsum((near.steady.distribution.sum(axis=0) * room)[::-1])[::-1]
    needed = room if len(room) == n_assets else room * (beyond > 1e-3 * near.income)
    return needed.max() / near.saver.incomes(near.income).max()


def _first_guess(
    saver: Saver, r: float, income: float, near: Solution | None
) -> tuple[Array, Array]:
    """Expected marginal value and a distribution, from a nearby solution if there is one."""
    room = saver.grid - saver.grid[0]
    if near is None:
        distribution = np.outer(saver.process.probabilities, room == 0)
        consumption = saver.incomes(income) + r * saver.grid[0] + 0.1 * room
    else:
        scale, old = income / near.income, near.steady
        old_room = scale * (old.grid - old.grid[0])
        consumption = interpolate(room, old_room, scale * old.policies["consumption"])
        consumption *= np.maximum(room / old_room[-1], 1)  # past the old grid, it grows with wealth
        holdings = np.broadcast_to(old_room, old.distribution.shape)
        distribution = Lottery(holdings, room).move(old.distribution)
    return (1 + r) * saver.process.transition @ consumption ** (-1 / saver.eis), distribution

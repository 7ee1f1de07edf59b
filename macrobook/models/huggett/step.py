"""The Huggett household's step, and its derivative by hand, which is only there for speed."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ..._checks import Array
from ...households._guards import Chain, Step
from ...households.grid import interpolate, mean
from ...households.income import IncomeProcess, spread_effect
from ...households.steady_state import Policies, Problem, Steady


class Saver(NamedTuple):
    """What stays fixed. Arrays are indexed [type and earnings, assets]."""

    grid: Array  # from the borrowing limit
    eis: float
    process: IncomeProcess
    offsets: Array  # a column of each row's gap from the mean discount factor
    cyclicality: float = 0.0
    aim: Any = 1.0  # what each household gets per unit of mean `transfers`
    weights: Any = None  # those of marginal utility. Without them, the step does the least it can

    def step(
        self, expected: Array, r: float, beta: float, income: float,
        spread: float, lump_sum: float, transfers: float,
    ) -> Policies:  # fmt: skip
        received = self.incomes(income, spread) + lump_sum + transfers * self.aim
        cash = (1 + r) * self.grid + received
        assets = self.save(cash, expected, beta)
        consumption = cash - assets
        marginal = 1 / consumption ** (1 / self.eis)
        value = (1 + r) * marginal
        result = {"marginal_value": value, "assets": assets, "consumption": consumption}
        if self.weights is not None:
            power = 1 - 1 / self.eis
            result["utility"] = marginal * consumption / power if power else np.log(consumption)
            result |= {"discount": beta + self.offsets, "marginal_utility": self.weights * marginal}
        return result

    def save(self, cash: Array, expected: Array, beta: float) -> Array:
        """Endogenous gridpoints. Below the first, the borrowing limit binds."""
        return interpolate(cash, self.planned(expected, beta) + self.grid, self.grid)

    def planned(self, expected: Array, beta: float) -> Array:
        """Consumption that satisfies the Euler equation, for each gridpoint of savings."""
        return 1 / ((beta + self.offsets) * expected) ** self.eis

    def incomes(self, income: float, spread: float = 0.0) -> Array:
        shares = self.process.shares[:, None]
        if spread:
            shares = shares ** (1 + spread) / (self.process.probabilities @ shares ** (1 + spread))
        return income * shares

    def problem(self, r: float, beta: float, income: float) -> Problem:
        inputs = {"r": r, "beta": beta, "income": income}
        inputs |= dict.fromkeys(["spread", "lump_sum", "transfers"], 0.0)
        chain = Chain(self.process.transition)
        return Problem(Step(self.step, self.grid), chain, self.grid, inputs)

    def propensity_to_save(self, steady: Steady) -> Array:
        """The slope of savings in cash. At a kink we take the mean of the two sides."""
        consumption, beta = steady.policies["consumption"], steady.problem.inputs["beta"]
        cash, step = consumption + steady.policies["assets"], 1e-5 * consumption
        more, less = (self.save(cash + move, steady.expected, beta) for move in (step, -step))
        return (more - less) / (2 * step)

    def changes(self, steady: Steady, cause: str) -> Iterator[Policies]:
        """What `news.differences` would find, for each cause in `Households.responses`."""
        r, beta, income = (steady.problem.inputs[name] for name in ("r", "beta", "income"))
        shares, spread = self.incomes(1.0), income * spread_effect(self.process)[:, None]
        cash = {"income": shares, "output": shares + self.cyclicality * spread, "lump_sum": 1.0}
        cash |= {"return": self.grid, "inequality": spread}
        saved, read = self.propensity_to_save(steady), steady.lottery.read
        planned, value = self.planned(steady.expected, beta), steady.policies["marginal_value"]
        # The change in marginal value, and in the plan that it leads to, per unit of consumption.
        slope = -value / (self.eis * steady.policies["consumption"])
        passed_back = -self.eis * planned / steady.expected
        weighted = shares * slope / mean(steady.distribution, shares * value)

        plans = -self.eis * planned / (beta + self.offsets) * (cause == "preference")
        saving = saved * (cash.get(cause, 0.0) - read(plans)[0])
        saving += (cause == "borrowing_limit") * (steady.policies["assets"] == self.grid[0])
        spending = cash.get(cause, 0.0) - saving
        change = slope * spending + value / (1 + r) * (cause == "return")
        while True:  # the caller stops at its horizon
            need = weighted * spending
            yield {"assets": saving, "consumption": spending, "marginal_utility": need}
            spending = saved * read(passed_back * (steady.chain @ change))[0]
            saving, change = -spending, slope * spending

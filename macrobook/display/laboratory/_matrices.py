"""The response to each bar, for every choice on the menu.

A matrix has one row a year, and its columns come in blocks, with one column a bar. The first
block is unit spending on a balanced budget. Each speed of repayment then has a block of unit
transfers. Spending on credit needs no columns: it is balanced spending plus an equal transfer.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from ..._checks import Array, MacrobookError
from ...households.base import Households, Inattentive
from ...models.capital import CapitalEconomy
from ...models.cross import Cross
from ...models.policy.fiscal import Budget, FiscalPlan
from ...models.policy.monetary import KAPPA
from ._menu import EXPECTATIONS, REPAYMENTS, RULES, YEARS, build
from ._offered import against_capital, against_inattention, responds
from ._verdict import REVERSED, UNAVAILABLE, Economy, judge, threshold_of

SHOWN = 21  # years in the charts
HORIZON = 300  # by which every plan's debt is repaid, if r is at most 5%
HIGHEST_R = 0.09  # at which the slowest repayment takes five times as long
# Two-account households' wealth drains away over centuries. Going on would take a gigabyte and
# change nothing that we show: the tests compare with solve_ikc.
LONGEST = 2400


def economy(households: Households) -> dict[str, Any]:
    """All that the page knows about one kind of household.

    `variants[expectations][capital]["rules"][rule]` is one solution. To keep the page small, it
    leaves out the paths that follow from the others by one equation: see respond.js.
    """
    budget, missing = _budget(households.r), {"capital": against_capital(households)}
    variants = {"rational": {"no": _without_capital(households, budget)}}
    # An instructor's model may fail in one of these, and is then offered without it.
    if not missing["capital"]:
        try:
            variants["rational"]["yes"] = _with_capital(households, budget)
        except MacrobookError:
            missing["capital"] = "These households' model cannot be solved with capital."
    missing["expectations"] = against_inattention(households, not missing["capital"])
    if not missing["expectations"]:
        try:
            variants |= _inattentive(households, budget)
        except MacrobookError:
            missing["expectations"] = "These households' model cannot be solved with inattention."
    return {
        "mpc": float(households.impcs(SHOWN)[0, 0]),
        "inattentive": isinstance(households, Inattentive),
        "discount": _discount(households.r, YEARS),
        "debt": budget.debt[:SHOWN],
        "lacks": missing,
        "variants": variants,
    }


def _budget(r: float) -> Budget:
    """The budgets of all the columns, side by side."""
    units = np.eye(YEARS)
    plans = [FiscalPlan(spending=unit, debt_persistence=0) for unit in units]
    for option in REPAYMENTS.values():
        plans += [replace(build(f"FiscalPlan({option.code})"), taxes=-unit) for unit in units]
    horizon = HORIZON if r <= 0.05 else 5 * HORIZON
    return Budget(*np.stack([plan.budget(r, horizon) for plan in plans], axis=-1))


def _inattentive(households: Households, budget: Budget) -> dict[str, Any]:
    kinds = {key: build(f"dict({o.code})") for key, o in EXPECTATIONS.items() if o.code}
    return {
        key: {"no": _without_capital(households.with_expectations(**arguments), budget)}
        for key, arguments in kinds.items()
    }


def _without_capital(households: Households, budget: Budget) -> dict[str, Any]:
    rules, threshold = {}, threshold_of(Cross(households, None))
    for key, option in RULES.items():
        if (rule := build(option.code)) is None or responds(households, "assets", "rate"):
            rules[key] = _solve(Cross(households, rule), rule.peg if rule else 0, threshold, budget)
        else:
            rules[key] = UNAVAILABLE
    m = households.impcs(len(budget.taxes))[:SHOWN]
    partial = budget.spending[:SHOWN] - m @ budget.taxes
    return {"fisher": 1, "phillips": (KAPPA, households.beta), "partial": partial, "rules": rules}


def _with_capital(households: Households, budget: Budget) -> dict[str, Any]:
    rules, threshold = {}, threshold_of(CapitalEconomy(households))
    for key, option in RULES.items():
        if rule := build(option.code):
            model = CapitalEconomy(households, rule.phi_pi, peg=rule.peg)
            rules[key] = _solve(model, rule.peg, threshold, budget)
    return {"fisher": 1 + households.r, "rules": rules}


def _solve(model: Economy, peg: int, threshold: float | None, budget: Budget) -> dict[str, Any]:
    """`matrices` is None if there is nothing to draw, and `reason` then says why."""
    found = judge(model, threshold) | {"phiPi": model.phi_pi, "peg": peg, "matrices": None}
    if model._winding() != 0:
        return found
    linear = model._linear()
    try:
        paths = linear._solve(budget._asdict(), HORIZON, LONGEST)  # all the columns at once
        if peg:
            after_cut = linear._solve({"rate_shock": -np.ones(peg)}, len(paths["output"]), LONGEST)
            found["caution"] = REVERSED if after_cut["inflation"][0] < 0 else ""
    except MacrobookError as error:  # on the edge of indeterminacy, effects last too long
        return found | {"reason": str(error).partition(". ")[0] + "."}

    # With capital the partial effect depends on the rule, and inflation on more than output.
    names = ["output", "investment", "partial", "inflation"] if "capital" in paths else ["output"]
    matrices = {name: paths[name][:SHOWN].copy() for name in names}
    matrices["laterInflation"] = paths["inflation"][SHOWN].copy()  # just beyond the charts
    discount = _discount(model.households.r, len(paths["output"]))
    return found | {"matrices": matrices | {"presentOutput": discount @ paths["output"]}}


def _discount(r: float, horizon: int) -> Array:
    return (1 + r) ** -np.arange(horizon, dtype=float)

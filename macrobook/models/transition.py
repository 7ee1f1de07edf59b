"""Large shocks: the cross at a constant real rate, as equations in levels."""

from typing import Any, Self

import numpy as np

from .._checks import Array, MacrobookError, checked, instance
from .._paths import padded
from .._progress import Progress
from .._records import record
from ..equilibrium.economy import Economy
from ..equilibrium.operators import sum_ahead
from ..households.base import Followed, Households, IncomePath
from ..households.budget import consumed
from .cross import Cross, aimed_transfers, solve_ikc
from .policy.fiscal import FiscalPlan, stimulus
from .policy.monetary import TaylorRule
from .response import Response


@record
class Transition(Response):
    """A `Response` with no linear approximation, and the households behind it.

    `distribution` and `consumption_policy` are levels, indexed [date, earnings state, assets
    carried in] on the steady state's grid, with its rows for any types. `inflation` follows the
    linear Phillips curve.
    """

    @property
    def distribution(self) -> Array:
        """The share of households in each state at the start of each date."""
        return self._followed.distribution

    @property
    def consumption_policy(self) -> Array:
        """What a household in each state consumes at each date."""
        return self._followed.consumption


@checked
def solve_transition(
    households: Households, plan: FiscalPlan, aim: Any = None, kappa: float | None = None,
    progress: Progress | None = None,
) -> Transition:  # fmt: skip
    """The exact response to `plan`, announced at date 0, at a constant real rate.

    Size matters here: paths are shares of output, so 2% is 0.02. `aim` and `kappa` are as in
    `solve_ikc`, and `progress` as in `Economy`.
    """
    cross = Cross(households, None, kappa)
    if isinstance(aim, TaylorRule):
        raise MacrobookError(
            "solve_transition takes no Taylor rule: it holds the real rate constant. Leave the "
            "rule out, or use solve_ikc(households, plan, rule) for the first-order response."
        )
    instance("plan", plan, FiscalPlan, "FiscalPlan(spending=[0.02], repayment=0.3)")
    cheques, following = aimed_transfers([plan], aim), _Following(households, aim)
    spending, taxes, debt = plan.budget(households.r, len(solve_ikc(households, plan).output))
    following.check_debt(debt)
    transfers = padded(cheques, len(taxes))
    policy = {"taxes": taxes + transfers, "transfers": transfers}
    try:
        saved = following._exact(policy, len(taxes))["assets"]
    except MacrobookError as error:
        raise MacrobookError(f"The partial equilibrium effect has no value. {error}") from None

    def equations(output: Any, taxes: Any, transfers: Any, debt: Any) -> dict[str, Any]:
        return {"assets": following(output=output, taxes=taxes, transfers=transfers).assets - debt}

    steady = {"output": 1, "taxes": 0, "transfers": 0, "debt": households.liquidity}
    economy = Economy(equations, "output", "assets", steady, [], [], cross._selects, progress)
    output = economy.solve(debt=debt, **policy).output
    paths = {"spending": spending, "taxes": taxes, "debt": debt}
    paths["partial"] = spending + consumed(-taxes, saved, households.r)
    paths = {name: padded(path, len(output)) for name, path in paths.items()}
    return Transition(
        output=output,
        consumption=output - paths["spending"],
        inflation=cross.kappa * sum_ahead(output, households.beta),
        real_rate=0 * output,
        **paths,
        _r=households.r,
        _stimulus=stimulus([plan]),
        _everyone=following.last.panel,
    )


class _Following:
    """Lets an `Economy` call any `Households` who have the method `follow`."""

    _outcomes = ("assets",)

    def __init__(self, households: Households, aim: Any) -> None:
        self.households, self.aim = households, aim
        self.means = {"assets": households.liquidity}
        self.calm: dict[int, Array] = {}
        self._exact({}, 1)  # so that a refusal comes at once
        if households._follow_is_older:
            self._check_matrices()

    def __call__(self, **inputs: Any) -> Any:
        return inputs["output"].means_of(self, inputs)

    def respond(self, of: str, to: str, path: Any) -> Any:
        cause = "output" if to == "output" else "income"  # near enough for a first guess
        return self.households.respond(of, cause, -path if to == "taxes" else path)

    def check_debt(self, debt: Array) -> None:
        if (held := self.households.liquidity + debt).min() <= self.last.least_assets:
            raise MacrobookError(
                f"The plan takes government debt to {held.min():.3g} at date {held.argmin()}, and "
                f"households cannot hold less than {self.last.least_assets:g}, so no output clears "
                "the asset market. Try a smaller surplus, more liquidity or a looser limit."
            )

    def _exact(self, changes: dict[str, Array], horizon: int, *_: Any) -> dict[str, Array]:
        if changes.get("output", np.zeros(1)).min() <= -1:
            raise MacrobookError("The plan would take output below zero. Try a smaller plan.")
        if horizon not in self.calm:
            self.calm[horizon] = self._follow({}, horizon)
        return {"assets": self._follow(changes, horizon) - self.calm[horizon]}

    def _follow(self, changes: dict[str, Array], horizon: int) -> Array:
        paths = (changes.get(name, np.zeros(horizon)) for name in IncomePath._fields[:3])
        found = self.households._follow(IncomePath._make([*paths, self.aim]))
        self.last = found if isinstance(found, Followed) else Followed(np.asarray(found))
        return self.last.assets

    def _solved_at(self, inputs: dict[str, float]) -> Self:
        return self

    def _size(self, outcome: str) -> float:
        return 1.0

    def _check_matrices(self) -> None:
        """Refuse a subclass that responds in one way, and follows a path as its parent would."""
        expected = self.households.respond("assets", "output", tiny := 1e-6 * np.eye(10)[5])
        gap = self._exact({"output": tiny}, 10)["assets"] - expected
        if np.abs(gap).max() > 0.005 * np.abs(expected).max():
            raise MacrobookError(
                f"{type(self.households).__name__} households change their parent's matrices, so "
                "they are solved to first order only. Use solve_ikc, or give them a follow method "
                "of their own."
            )

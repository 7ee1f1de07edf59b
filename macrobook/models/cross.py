"""The intertemporal Keynesian cross, as equations for the solver."""

from dataclasses import replace
from typing import Any, ClassVar, Self

import numpy as np

from .._checks import Array, MacrobookError, checked, instance, periods
from .._paths import padded
from .._records import record
from ..equilibrium.determinacy import Determinacy, winding
from ..equilibrium.operators import before, lag, lead, sum_ahead, sum_back
from ..households.base import Households
from .packaged import PackagedEconomy, listed
from .policy.fiscal import FiscalPlan, TaxRateCut, nonnegative_rate
from .policy.monetary import KAPPA, TaylorRule, phillips_slope
from .policy.shocks import DirectShock, RateShock
from .response import Response
from .tax_rate import TaxCutResponse, repayment_effect


@record
class Cross(PackagedEconomy):
    """Households, a government and a central bank. Output clears the asset market."""

    households: Households
    rule: TaylorRule | None
    kappa: Any = None
    aimed: Any = None  # the households again, with their response to aimed transfers

    _targets = {"output": "assets"}

    def __post_init__(self) -> None:
        instance("households", self.households, Households, "Huggett.from_liquidity(0.11)")
        self._set(kappa=phillips_slope(self.rule, self.kappa))
        self._set(phi_pi=self.rule and self.rule.phi_pi, _margin=max(1e-3, 1e-5 / self.kappa))

    def _equations(  # type: ignore[no-untyped-def]
        self, repayment, output, spending, taxes, debt, rate_shock,
        preference, inequality, borrowing_limit, demand, transfers,
    ) -> dict[str, Any]:  # fmt: skip
        households, rule, gross = self.households, self.rule, 1 + self.households.r
        discount = households.beta if rule is None or rule.discount is None else rule.discount
        inflation = self.kappa * sum_ahead(output, discount)
        rate = rate_shock
        if rule is not None:
            aim = rule.phi_pi * inflation + rule.phi_y * output
            nominal = aim - before(aim, rule.peg)
            if rule.smoothing:
                nominal = (1 - rule.smoothing) * sum_back(nominal, rule.smoothing)
                rate_shock = sum_back(rate_shock, rule.smoothing)
            rate = rate_shock + nominal - lead(inflation)
        interest = households.liquidity * lag(rate)
        marginal_tax = 1 - (1 - households.progressivity) * households.income
        government = self._government(repayment, taxes, debt, interest, marginal_tax * output)

        def respond(of: str, **causes: Any) -> Any:
            causes |= {"preference": preference, "inequality": inequality}
            causes |= {"borrowing_limit": borrowing_limit}
            total = sum(households.respond(of, to, path) for to, path in causes.items())
            if self.aimed is None:
                return total
            total -= households.respond(of, "income", transfers)
            return total + self.aimed.respond(of, "transfers", transfers)

        # The response to the rate already counts the taxes that pay the interest.
        saved = respond("assets", output=output, income=interest - government["taxes"], rate=rate)
        # Any other `demand` that is still to come is saved for now.
        saved += lead(sum_ahead(demand, 1 / max(gross, 1))) / gross
        return government | {
            "assets": saved - debt,
            "partial": spending + respond("consumption", income=-taxes, rate=rate_shock),
            "consumption": output - spending,
            "spending": spending,
            "inflation": inflation,
            "real_rate": rate,
        }

    def determinacy(self) -> Determinacy:
        return Determinacy(winding(self._linear()._equations, transitory=False), self.households)

    def _under(self, phi_pi: float) -> Self:
        rule = self.rule or TaylorRule(kappa=self.kappa)
        return type(self)(self.households, replace(rule, phi_pi=phi_pi))

    def _remedy(self) -> str:
        mu = "" if self.rule else f"Here mu is {self.determinacy().mu:.4f}. "
        return mu + super()._remedy()


@checked
def solve_ikc(
    households: Households,
    shock: FiscalPlan | TaxRateCut | DirectShock | list[Any],
    rule: TaylorRule | None = None,
    kappa: float | None = None,
    aim: Any = None,
) -> Response:
    """The first-order response to `shock`. With no `rule`, the real rate stays constant.

    Given a list of shocks, each is financed as it would be alone, and their effects add up.
    `kappa` is the slope of the Phillips curve at a constant rate, where it moves only inflation.

    `aim` has a weight for each earnings state, and shares out a plan's transfers (its negative
    `taxes`) in proportion to the weight of each household's current state. All other taxes stay
    proportional to income. For a cheque at date 0, the weights may depend on assets too, as
    those of `households.poorest(0.25)` do.

    The horizon grows until the response has died out. An economy with many equilibria, or none,
    is refused. The exception is permanent-income savers at a constant real rate, for whom we
    select the equilibrium in which output returns to its steady state.
    """
    economy, shocks = Cross(households, rule, kappa), listed("shock", shock, DirectShock)
    transfers = aimed_transfers(shocks, aim)
    if aim is not None:
        economy = replace(economy, kappa=kappa, aimed=households._aimed(aim))
    paths = economy._respond_to(shocks + [_Transfers(transfers)] * (aim is not None))
    for cut in shocks:
        if isinstance(cut, TaxRateCut):
            paths["partial"] += repayment_effect(households, cut, len(paths["partial"]))
    if households._has_own_news and hasattr(households, "_everyone"):
        rate, dates = paths["real_rate"], len(paths["output"])
        causes = {"output": paths["output"], "rate": rate, "transfers": padded(transfers, dates)}
        causes["income"] = households.liquidity * lag(rate) - paths["taxes"] - causes["transfers"]
        for x in shocks:
            if isinstance(x, DirectShock) and not isinstance(x, RateShock):
                causes[x._cause] = causes.get(x._cause, 0) + padded(x.path, dates)
        tiny = 1e-6 / (max(np.abs(x).max() for x in causes.values()) or 1)
        paths["_everyone"] = households._everyone(causes, aim, tiny)
    return (TaxCutResponse if "_recouped" in paths else Response)(**paths)


@record
class _Transfers(DirectShock):
    """Moves money from everyone, in proportion to income, to those who are aimed at."""

    _cause: ClassVar[str] = "transfers"


def aimed_transfers(shocks: list[Any], aim: Any) -> Array:
    plans = [x for x in shocks if isinstance(x, FiscalPlan) and aim is not None]
    length = max((len(plan.taxes) for plan in plans), default=0)
    transfers = sum((padded(np.maximum(-x.taxes, 0), length) for x in plans), np.zeros(length))
    if aim is not None and not transfers.any():
        raise MacrobookError(
            "aim shares out transfers, and this plan has none. A transfer is a negative tax, as "
            "in FiscalPlan(taxes=[-0.02], repayment=0.3)."
        )
    if (
        transfers[1:].any()
        and np.array(aim, dtype=object).ndim == 2
        and np.ptp(np.array(aim, float), axis=1).any()
    ):
        raise MacrobookError(
            "Households would save less to qualify for a later cheque that depends on their "
            "wealth, and we leave that out. Pay it all at date 0, or aim by earnings alone."
        )
    return transfers


@checked
def multiplier_matrix(
    households: Households, horizon: int, rule: TaylorRule | None = None
) -> Array:
    """The matrix that turns a partial equilibrium effect into the general equilibrium one.

    It is in current values, and is meant for effects whose present value is zero.
    """
    economy, horizon = Cross(households, rule), periods(horizon)
    economy._require_one_equilibrium()
    nonnegative_rate(households.r)
    return economy._linear().matrix("output", "demand", horizon)


@checked
def determinacy(households: Households, rule: TaylorRule | None = None) -> Determinacy:
    """Test for a unique bounded equilibrium under `rule`, or at a constant real rate."""
    return Cross(households, rule).determinacy()


@checked
def taylor_threshold(
    households: Households,
    kappa: float = KAPPA,
    phi_y: float = 0.0,
    discount: float | None = None,
    smoothing: float = 0.0,
) -> float:
    """The `phi_pi` above which equilibrium is determinate. Below 0, even a peg will do.

    The other arguments are those of `TaylorRule`.
    """
    rule = TaylorRule(0.0, phi_y, kappa, discount=discount, smoothing=smoothing)
    if (threshold := Cross(households, rule)._threshold()) is None:
        raise MacrobookError(
            "These households have no Taylor threshold of the usual kind: a lasting rise in the "
            "rate does not raise their saving enough for a stronger response to bring determinacy. "
            "Test each rule with determinacy(households, rule), or try a higher eis."
        )
    return threshold

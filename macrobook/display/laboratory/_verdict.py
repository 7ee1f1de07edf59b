"""What the page says about an equilibrium."""

from contextlib import suppress
from typing import Any

from ..._checks import MacrobookError
from ...equilibrium.determinacy import Determinacy
from ...models.capital import CapitalEconomy
from ...models.cross import Cross

Economy = Cross | CapitalEconomy

UNAVAILABLE = {
    "verdict": "unavailable",
    "reason": "These households' model has no response to the interest rate.",
    "matrices": None,
}
MEANINGS = {
    "determinate": "Exactly one path stays near the steady state.",
    "indeterminate": "Many paths stay near the steady state.",
    "no solution": "After almost any shock, no path stays near the steady state.",
    "borderline": "Some change, once made, would neither grow nor fade.",
}
REVERSED = (
    "Do not take these paths as a forecast. With these households and the rate stuck for so "
    "long, the model can reverse signs: even a cut in the rate would lower inflation."
)


def threshold_of(model: Economy) -> float | None:
    """The Taylor threshold, which is the same under every rule. None if there is none."""
    with suppress(MacrobookError):
        return model._threshold()
    return None


def judge(model: Economy, threshold: float | None) -> dict[str, Any]:
    """The verdict and its reason, and whether there is a Taylor threshold to print."""
    test = model.determinacy()
    reason = _reason(model, test, threshold)
    return {"verdict": test.verdict, "reason": reason, "hasThreshold": threshold is not None}


def _reason(model: Economy, test: Determinacy, threshold: float | None) -> str:
    """The usual condition for determinacy, wherever it agrees with the verdict."""
    if model._selects and model._winding() == 0 and not test.determinate:
        return "Of many paths, we show the one that returns to normal."
    if model.phi_pi is None:
        if not model._selects and (test.mu > 1) == test.determinate:
            return f"At a constant rate μ must exceed 1. It is {test.mu:.4f}."
    elif threshold is not None and (model.phi_pi > threshold) == test.determinate:
        if threshold < 0:
            return "Any response to inflation will do, even none."
        return f"The response to inflation must exceed {threshold:.3f}. It is {model.phi_pi:g}."
    return MEANINGS[test.verdict]

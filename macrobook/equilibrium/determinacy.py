"""Do an economy's equations have exactly one solution near the steady state?"""

import math
from collections.abc import Iterator
from itertools import compress
from typing import Any

import numpy as np

from .._checks import MAX_HORIZON, Array, MacrobookError
from .._paths import lag, padded
from .._records import Record, record
from ..households.base import Households
from ..households.budget import consumed
from .equations import Equations
from .operators import Operator, Respond, Step, Sum, evaluate, operators_in, parts
from .system import balance
from .winding import RADIUS, verdict, winding_number

Block = tuple[list[int], list[int]]  # some targets, and as many unknowns

ROUGHLY_PERMANENT = 1.001  # a grid's error can move a root at 1 nearly this far
PROBLEMS = {
    "borderline": "is borderline: some change, once made, would neither grow nor fade",
    "indeterminate": "is indeterminate: many bounded paths satisfy the equations",
    "no solution": "does not exist: after almost any shock, some path would never settle",
}


@record
class Determinacy(Record):
    """The winding number of an economy's symbol, and what it means.

    `winding` is 0 for one equilibrium, negative for many, positive for none, and None in a
    borderline case, where the symbol touches zero. `mu` and `mu_r` describe the households
    alone. They ignore the central bank and any firms, and so do not decide the verdict there.
    """

    winding: int | None
    _households: Households | None = None
    _note: str = ""

    @property
    def determinate(self) -> bool:
        """Whether there is exactly one bounded equilibrium. `if` asks the same of the result."""
        return self.winding == 0

    def __bool__(self) -> bool:
        return self.determinate

    @property
    def verdict(self) -> str:
        """One of "determinate", "indeterminate", "no solution" and "borderline"."""
        return verdict(self.winding)

    @property
    def mu(self) -> float:
        """The sum of a far-out column of the households' consumption response to output.

        It is infinite if savers consume their permanent income.
        """
        return self._column_sum("output")

    @property
    def mu_r(self) -> float:
        """The same sum for the rate."""
        return self._column_sum("rate")

    def _column_sum(self, cause: str) -> float:
        if self._households is None:
            raise MacrobookError("mu belongs to households. Ask determinacy(households) for it.")
        if not self._households._forgets_windfalls:
            return math.inf
        return float(self._households._symbol("consumption", cause, np.array([RADIUS]))[0].real)

    def _key(self) -> tuple[Any, ...]:
        return (self.winding, self._households)

    def _rows(self) -> dict[str, Any]:
        names = ["verdict", "winding"] + ["mu", "mu_r"] * (self._households is not None)
        note = {"note": self._note} if self._note else {}
        return {name: getattr(self, name) for name in names} | note


def winding(equations: Equations, transitory: bool, block: Block | None = None) -> int | None:
    """The winding number of the determinant: 0 if there is one bounded solution.

    With `transitory`, one solution that dies out will do as well.
    """
    bounded = _turns(equations, RADIUS, block)
    return returning(equations, block) if transitory and bounded != 0 else bounded


def returning(equations: Equations, block: Block | None = None) -> int | None:
    """The same count among paths that die out, for which the circle must enclose z = 1."""
    # A stock that is kept for ever, such as a permanent-income saver's assets, must end at
    # zero. Each is one more condition.
    rows = block[0] if block else range(len(equations.targets))
    kept = [_stocks(equations, row) for row in rows]
    conditions = min(len(set().union(*kept)), sum(map(bool, kept)))
    turns = _turns(equations, 1 / RADIUS, block)
    if turns is None or turns + conditions < 0:
        turns = _turns(equations, ROUGHLY_PERMANENT, block)
    return None if turns is None else turns + conditions


def closed_blocks(equations: Equations) -> Iterator[Block]:
    """Groups of targets that involve only as many unknowns, and so stand on their own.

    A budget that involves debt and no other unknown is one.
    """
    used = [parts([path]) for path in equations.targets.values()]
    involved = np.array([[name in row for name in equations.unknowns] for row in used])
    if not involved.all():
        # Each row of the inverse shows the targets on which one unknown depends.
        sizes = np.abs(np.linalg.inv(involved * _arbitrary(*involved.shape)))
        for needed in np.unique(sizes > 1e-11 * sizes.max(), axis=0):
            rows, columns = np.flatnonzero(needed), np.flatnonzero(involved[needed].any(axis=0))
            if len(rows) == len(columns) < len(involved):
                yield list(rows), list(columns)


def check_form(equations: Equations) -> None:
    """Refuse equations that no household's behaviour could make work."""
    z = np.array([0.6 + 0.7j])
    symbols = equations.symbols(z, _any_households(lambda x, y: y * x.symbol(z), lambda y: z * y))
    if not np.isfinite(symbols).all():
        raise MacrobookError("The equations' coefficients overflow. Rescale the paths.")
    left, sizes, right = np.linalg.svd(symbols[0] * np.outer(*balance(symbols[0])))
    if (idle := sizes <= 1e-11 * sizes[0]).any():
        loose, spare = (
            ", ".join(np.array(list(names))[np.abs(weights[idle]).max(axis=0) > 1e-6])
            for names, weights in ((equations.unknowns, right), (equations.targets, left.T))
        )
        raise MacrobookError(
            f"Nothing pins down {loose}: among the targets ({spare}), one involves no unknown "
            "or repeats the others, as the goods market repeats the asset market. Give each "
            "unknown an equation of its own that holds at every date, or make it a shock."
        )
    responses = operators_in(equations.targets.values(), Respond)
    budgets = [x.households._budget(x.to) for x in responses]
    for r in {budget.r for budget in budgets if budget and budget.r > 1e-5} | {0.0}:
        _check_present_values(equations, r)


def _check_present_values(equations: Equations, r: float) -> None:
    """Refuse targets whose present value is zero whatever the unknowns, as by Walras's law."""
    targets, size = list(equations.targets.values()), len(equations.targets)
    names, dates = equations.unknowns + equations.shocks, 2 * equations.reach + 3
    trials = _arbitrary(2, len(names), dates, size + 1) - 1
    trials[0, size:] = 0  # the first trials move only the unknowns
    trials = np.concatenate(trials, axis=-1)
    horizon = MAX_HORIZON if any(x.direction > 0 for x in operators_in(targets, Sum)) else 2 * dates
    known: dict[Any, Any] = {x: padded(y, horizon) for x, y in zip(names, trials, strict=True)}
    act, discount = _any_households(lambda x, y: x.on_paths(y), lag), (1 + r) ** -np.arange(horizon)
    paths = np.array([evaluate(target, known, act) for target in targets])
    values = discount @ paths / (discount @ np.abs(paths[..., : size + 1])).max(axis=1)[:, None]
    sums, sizes, _ = np.linalg.svd(values[:, : size + 1])
    for weights in sums.T[sizes < (1e-6 if r else 1e-10)]:
        among = dict(compress(equations.targets.items(), np.abs(weights) > 1e-5))
        is_empty = equations.shocks and np.abs(weights @ values).max() < 1e-6
        if r and (is_empty or operators_in(among.values(), Respond)):
            raise MacrobookError(
                f"The targets ({', '.join(among)}) clear the goods market, which cannot pin down "
                "output: households spend the present value of any income, so one condition is "
                "empty. Clear the asset market instead, as in "
                'households.respond("assets", "income", income) - debt.'
            )
        if is_empty:
            raise MacrobookError(
                f"The targets ({', '.join(among)}) add up to zero over time, whatever happens, so "
                "one condition is empty. If a target is a change, gap - lag(gap), use gap itself."
            )


def _any_households(act: Any, lag: Any) -> Any:
    """Like `act`, but households save in some arbitrary way, and only their budget is kept."""
    stand_ins: dict[Any, float] = {}

    def stand_in(households: Any, of: str, to: str) -> float:
        return stand_ins.setdefault((id(households), of, to), _arbitrary(len(stand_ins) + 1)[-1])

    def changed(operator: Operator, x: Array) -> Array:
        if not isinstance(operator, Respond):
            return act(operator, x)
        households, of, to = operator
        if of != "consumption" or not (budget := households._budget(to)):
            return x * stand_in(households, of, to)
        earned = sum(w * stand_in(households, name, to) for name, w in budget.earned.items())
        saved = x * stand_in(households, "assets", to)
        return consumed((budget.cash + earned) * x, saved, budget.r, lag)

    return changed


def _turns(equations: Equations, radius: float, block: Block | None) -> int | None:
    entries: Any = (slice(None), *np.ix_(*block)) if block else ...
    return winding_number(lambda z: np.linalg.det(equations.symbols(z)[entries]), radius)


def _stocks(equations: Equations, row: int) -> set[int]:
    """The savers and sums in one target that never forget what the unknowns did."""
    kept = set()
    for step in parts([list(equations.targets.values())[row]]):
        if isinstance(step, Step) and set(equations.unknowns) & set(parts([step.source])):
            operator = step.operator
            if isinstance(operator, Respond) and not operator.households._forgets_windfalls:
                kept.add(id(operator.households))
            if isinstance(operator, Sum) and operator == Sum(weight=1, direction=1):
                kept.add(id(step))
    return kept


def _arbitrary(*shape: int) -> Array:
    """Numbers with no relation to one another, the same each time."""
    return 1 + np.sin(np.arange(1, np.prod(shape) + 1) ** 2.0).reshape(shape) / 2

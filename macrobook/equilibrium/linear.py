"""The one solver: any economy that is linear in its paths."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from .._checks import (
    MAX_HORIZON,
    Array,
    MacrobookError,
    checked,
    choice,
    instance,
    path,
    periods,
)
from .._paths import AT_LONGEST, HORIZONS
from .._records import Paths
from .determinacy import PROBLEMS, Determinacy, check_form, closed_blocks, winding
from .equations import Equations
from .operators import parts
from .rank import corrected
from .system import COLUMNS, System
from .winding import verdict

DIED_OUT = 1e-6  # the most that may be left near the horizon, beside the peak
COSTLY = 2500  # a matrix with more rows than this takes seconds to factorise
LEVELS = "If a level may change for ever, write the equations in its rate of change."


class LinearEconomy:
    """An economy written as equations, from which come its solution and its determinacy.

    Each argument of the function `equations` is a path, unless it has a default. The function
    returns a dict of paths, made with +, -, numbers, `lag`, `lead`, `before`, `sum_ahead`,
    `sum_back` and `households.respond`. The solver finds the arguments named in `unknowns` at
    which the paths named in `targets` are zero. The other arguments are shocks, and the other
    paths are reported. The function is called once, now, so later changes to a parameter need a
    new economy.

    Where any permanent level of output would do, `transitory` takes the path that dies out. An
    unknown that matters only through its changes, as a price level does, is free to stay changed.
    """

    _is_sound = False  # true of the ready-made economies, whose form needs no checking

    @checked
    def __init__(
        self, equations: Callable[..., Any], unknowns: Any, targets: Any, transitory: bool = False
    ) -> None:
        self._transitory = instance("transitory", transitory, bool, "True")
        self._equations = Equations(equations, unknowns, targets)
        if not self._is_sound:
            check_form(self._equations)
        self._systems: dict[tuple[int, bool], System] = {}

    def solve(self, /, *unnamed: Any, **shocks: Any) -> Paths:
        """The equilibrium after the named shocks, announced at date 0. The rest are zero.

        The horizon grows until all has died out. An economy with many equilibria, or none, is
        refused. The work is kept, so the next shock costs little.
        """
        if unnamed:
            raise MacrobookError(f"Name each shock, as in solve(name=[1]). {self!r}")
        given = {self._shock("shock", name): path(name, x) for name, x in shocks.items()}
        return Paths(self._solve(given, max(map(len, given.values()), default=0)))

    @checked
    def matrix(self, of: str, to: str, horizon: int) -> Array:
        """Entry [s, t] is the path `of` at date s, in equilibrium, per unit of shock `to` at t."""
        of, to = choice("of", of, self._equations.reported), self._shock("to", to)
        self._require_one_equilibrium()
        if (horizon := periods(horizon)) <= self._end(longest := self._longest(self._loose)):
            # The last dates need the longest horizon, so they go first.
            firsts = range(0, horizon, COLUMNS)[::-1]
            chunks = (np.eye(horizon, min(COLUMNS, horizon - first), -first) for first in firsts)
            try:
                columns = [self._solve({to: x}, horizon)[of][:horizon] for x in chunks]
                return np.hstack(columns[::-1])
            except MacrobookError:
                self._solve({to: np.ones(1)}, 1)  # this is refused too if the economy is at fault
        raise MacrobookError(
            f"horizon={horizon} is too long. This economy is solved for at most {longest} periods, "
            "within which the effects of the last date's shock must die out. Try a shorter horizon."
        )

    @checked
    def determinacy(self) -> Determinacy:
        """Test for a unique equilibrium, by the winding number of the system's determinant.

        In a `transitory` economy, one equilibrium that dies out counts as unique.
        """
        return Determinacy(self._turns)

    def __repr__(self) -> str:
        roles = ("unknowns", "targets", "shocks")
        lists = (f"{role}={list(getattr(self._equations, role))}" for role in roles)
        return f"LinearEconomy({', '.join(lists)})"

    def _shock(self, role: str, name: Any) -> str:
        if isinstance(name, str) and name in self._equations.unknowns:
            raise MacrobookError(f"{name} is an unknown, so it cannot be given. {self!r}")
        if isinstance(name, str) and name in self._equations.parameters:
            raise MacrobookError(
                f"{name} has a default, so it is a parameter. To change it, build a new economy "
                f"on functools.partial(equations, {name}=...). To shock it, remove the default."
            )
        return choice(role, name, self._equations.shocks)

    @cached_property
    def _turns(self) -> int | None:
        return self._count(self._transitory)

    def _count(self, transitory: bool) -> int | None:
        """The winding number, mended where it does not give the verdict."""
        equations, targets = self._equations, list(self._equations.targets.values())
        if (whole := winding(equations, transitory)) is None or whole < 0:
            return whole
        # A block with no solution is not rescued by another that has too many.
        for block in closed_blocks(equations):
            shocked = set(equations.shocks) & set(parts(targets[row] for row in block[0]))
            turns = 0 if whole and shocked else winding(equations, transitory, block) or 0
            if turns > 0:
                return whole or turns
        if whole and whole != winding(equations, transitory=False):
            return whole
        turns = whole if self._is_sound else corrected(equations, whole)
        return None if turns == 0 and equations.has_random_walk else turns

    @cached_property
    def _loose(self) -> bool:
        """Whether the equations, or some block of them, cannot be solved on their own."""
        blocks = [None, *closed_blocks(self._equations)] if self._turns == 0 else []
        return any(winding(self._equations, self._transitory, x) for x in blocks[self._is_sound :])

    def _require_one_equilibrium(self) -> None:
        if (turns := self._turns) == 0:
            return
        remedy = "Check each sign, lag and lead. Then try other policy rules, with determinacy()."
        for block in closed_blocks(self._equations):
            if winding(self._equations, self._transitory, block) == turns:
                names = ", ".join(self._equations.unknowns[column] for column in block[1])
                remedy = f"Look at the equations for {names}, and at each sign, lag and lead."
                break
        bounded = winding(self._equations, transitory=False)
        if (bounded is None or bounded < 0) and self._count(transitory=True) == 0:
            remedy = "Just one path dies out. If every unknown must return, add transitory=True."
        if bounded is None or "transitory" in remedy:
            remedy += f" {LEVELS}"
        raise MacrobookError(f"Equilibrium {PROBLEMS[verdict(turns)]}. {remedy}")

    def _longest(self, loose: bool) -> int:
        size = len(self._equations.reduced(loose)[1])
        return max(MAX_HORIZON // size, min(600, 7200 // size))  # for memory

    def _end(self, horizon: int) -> int:
        """The date from which a path must have died out."""
        return horizon - max(horizon // 20, self._equations.reach + 1)

    def _system(self, horizon: int, loose: bool) -> System:
        if (horizon, loose) not in self._systems:
            self._systems[horizon, loose] = System(self._equations, horizon, loose)
        return self._systems[horizon, loose]

    def _solve(
        self, shocks: dict[str, Array], at_least: int, at_most: int = MAX_HORIZON
    ) -> dict[str, Array]:
        """Try longer and longer horizons. A shock may have several columns, each solved for."""
        self._require_one_equilibrium()
        loose, given = self._loose, [*shocks.values()]
        size = len(self._equations.reduced(loose)[1])
        longest, missed, outlook = min(at_most, self._longest(loose)), "", 0.0
        for horizon in sorted({min(horizon, longest) for horizon in HORIZONS}):
            end, slack = self._end(horizon), AT_LONGEST if horizon == longest else 1
            if horizon < min(at_least, longest) or not died_out(given, end, slack):
                continue
            if horizon * size > COSTLY and outlook > DIED_OUT * AT_LONGEST:
                break
            solved = self._system(horizon, loose).solve(shocks, end)
            if died_out([*solved.unknowns, *given], end, slack, solved.foreseen):
                missed = max(solved.misses, key=solved.misses.__getitem__)
                if solved.misses[missed] <= 10 * DIED_OUT * slack:
                    return solved.reported()
            quiet = at_least + self._equations.reach
            outlook = _left_at(self._end(longest), quiet, solved.unknowns)
        if outlook >= 1 and not loose:  # an explosive block may be hiding beside a loose one
            self._loose = True
            try:
                return self._solve(shocks, at_least, at_most)
            except MacrobookError:
                self._loose = False
        raise still_alive(longest, missed)


def _left_at(date: int, quiet: int, paths: list[Array]) -> float:
    """A hopeful guess at the share of `paths` left at `date`, from their decay after `quiet`."""
    sizes = np.max([np.abs(x).reshape(len(x), -1).max(axis=1) for x in paths], axis=0)
    first, span = max(len(sizes) // 4, quiet), len(sizes) // 4
    if not np.isfinite(sizes).all() or sizes[-span:].max() >= sizes.max() > 0 and quiet < 3 * span:
        return 1.0
    if first > 2 * span + span // 2 or not (early := sizes[first:].max()):
        return 0.0
    decay = sizes[first + span :].max() / early
    return early / sizes.max() * decay ** (1.1 * (date - first) / span)


def still_alive(horizon: int, missed: str = "") -> MacrobookError:
    cause = f"the paths that meet the target {missed}" if missed else "its effects"
    return MacrobookError(
        f"The shock or {cause} have not died out after {horizon} periods, the longest "
        "horizon, and cutting them off would bias the answer. Try a shorter or less persistent "
        f"shock, faster repayment, or an economy further from indeterminacy. {LEVELS}"
    )


def died_out(paths: list[Array], end: int, slack: float = 1, others: Any = ()) -> bool:
    """Whether `paths` are negligible from date `end` on, and `others` small for their size."""
    sizes = [np.abs(x) for x in (*paths, *others)]
    peaks, tails = ([x[first:].max(initial=0) for x in sizes] for first in (0, end))
    allowed, count = DIED_OUT * slack, len(paths)
    if end <= 0 or max(tails[:count], default=0) > allowed * max(peaks[:count], default=0):
        return False
    # A path in small units must not hide behind the large ones, unless it is rounding error.
    rounding = 1e-10 * max(peaks, default=0)
    return all(x <= 100 * allowed * peak + rounding for x, peak in zip(tails, peaks, strict=True))

"""What equations do to paths: add and scale them, shift and sum them, and hand them to households.

Each operator acts on arrays, whose first axis is the date, and has a symbol, which is what it
does far from date 0. There a lag multiplies by z and a lead divides.
"""

import math
import operator
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, NoReturn

import numpy as np

from .. import _paths
from .._checks import (
    MAX_HORIZON,
    Array,
    MacrobookError,
    MissingName,
    checked,
    is_zero,
    number,
    shown,
    whole,
)
from .._checks import path as checked_path
from .._records import Named
from ..households.responsive import Responsive


class Shift(NamedTuple):
    periods: int  # a lead is negative

    def on_paths(self, x: Array) -> Array:
        direction = 1 if self.periods >= 0 else -1
        return _paths.lag(x[::direction], abs(self.periods))[::direction]

    def symbol(self, z: Array) -> Array:
        return z**self.periods


class Sum(NamedTuple):
    weight: float
    direction: int  # 1 looks back, and -1 ahead

    def on_paths(self, x: Array) -> Array:
        return _paths.carry(x[:: self.direction], self.weight)[:: self.direction]

    def symbol(self, z: Array) -> Array:
        # A sum ahead with a weight of 1 is the limit of discounted ones.
        weight = self.weight if self.direction > 0 else np.clip(self.weight, -1 + 1e-8, 1 - 1e-8)
        return 1 / (1 - weight * z**self.direction)


class Before(NamedTuple):
    date: int

    def on_paths(self, x: Array) -> Array:
        return _paths.padded(x[: self.date], len(x))

    def symbol(self, z: Array) -> Array:
        return 0 * z


class Respond(NamedTuple):
    households: Responsive
    of: str
    to: str

    def on_paths(self, x: Array, matrices: dict[Any, Array]) -> Array:
        return self.households._act(self.of, self.to, x, matrices)

    def symbol(self, z: Array) -> Array:
        return self.households._symbol(self.of, self.to, z)


Operator = Shift | Sum | Before | Respond


class Step:
    """An operator, applied to a path."""

    def __init__(self, operator: Operator, source: "Path") -> None:
        self.operator, self.source = operator, source


def refuse(cause: str, error: type[MacrobookError] = MacrobookError) -> Callable[..., NoReturn]:
    def refuse(*arguments: Any, **options: Any) -> NoReturn:
        raise error(f"The equations {cause}")

    return refuse


_not_linear = refuse(
    "are not linear: they multiply or divide by a path, compare it, or put it in a function such "
    "as log, abs or max. Here paths are small changes: for equations in levels, use Economy. "
    "Every argument is a path, so give a parameter a default, or move it outside the function."
)
_by_date = refuse(
    "use a path as an array, but it has no last date. Write lag(x), lead(x) or before(x, n) to "
    "move or pick dates, and households.respond(of, to, x) in place of a matrix times x."
)
_not_an_object = refuse(
    "ask a path for an attribute, and it has none. Write lag(x) or sum_back(x, 1), and keep "
    "households outside the function, since every argument is a path.",
    MissingName,
)
_UFUNCS: dict[Any, Any] = {np.add: operator.add, np.subtract: operator.sub}
_UFUNCS |= {np.multiply: operator.mul, np.divide: operator.truediv}
_UFUNCS |= {np.negative: operator.neg, np.positive: operator.pos}


class Path:
    """What an economy's equations receive: a weighted sum of their arguments and of steps.

    It holds no numbers. It records what the equations do, for the solver to repeat.
    """

    def __init__(self, terms: "dict[str | Step, float]") -> None:
        self.terms = {term: weight for term, weight in terms.items() if weight != 0}

    def response_of(self, households: Responsive, of: str, to: str) -> "Path":
        return apply(Respond(households, of, to), self)

    def means_of(self, households: Responsive, inputs: dict[str, Any]) -> Named:
        """What `households(**inputs)` gives: the change in each outcome."""
        respond = households.respond
        return Named(
            {of: sum(respond(of, *x) for x in inputs.items()) for of in households._outcomes}
        )

    def __add__(self, other: Any) -> "Path":
        terms = dict(self.terms)
        for term, weight in as_path(other).terms.items():
            total = terms.get(term, 0.0) + weight
            terms[term] = total if abs(total) > 1e-14 * abs(weight) else 0.0  # rounding error
        return Path(terms)

    def __mul__(self, other: Any) -> "Path":
        factor = _coefficient(other)
        return Path({term: weight * factor for term, weight in self.terms.items()})

    def __truediv__(self, other: Any) -> "Path":
        return self * (1 / divisor if (divisor := _coefficient(other)) else math.inf)

    def __sub__(self, other: Any) -> "Path":
        return self + -as_path(other)

    def __rsub__(self, other: Any) -> "Path":
        return -self + other

    def __neg__(self) -> "Path":
        return self * -1

    def __repr__(self) -> str:
        return "<a path>"

    def __pos__(self) -> "Path":
        return self

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> "Path":
        """NumPy's numbers send their arithmetic here, as do its functions."""
        if ufunc not in _UFUNCS or method != "__call__":
            raise _by_date() if ufunc is np.matmul else _not_linear()
        check = _coefficient if ufunc in (np.multiply, np.divide) else as_path
        return _UFUNCS[ufunc](*(x if isinstance(x, Path) else check(x) for x in inputs))

    __radd__, __rmul__ = __add__, __mul__
    __pow__ = __rpow__ = __rtruediv__ = __abs__ = __float__ = __bool__ = _not_linear
    __lt__ = __le__ = __gt__ = __ge__ = __round__ = __trunc__ = __int__ = _not_linear
    __floordiv__ = __rfloordiv__ = __mod__ = __rmod__ = __divmod__ = __rdivmod__ = _not_linear
    __xor__ = __rxor__ = refuse("use ^, which is no power. Linearised, x**a is a multiple of x.")
    __and__ = __rand__ = __or__ = __ror__ = __invert__ = _not_linear
    __lshift__ = __rlshift__ = __rshift__ = __rrshift__ = _by_date
    __getitem__ = __setitem__ = __len__ = __matmul__ = __rmatmul__ = __array__ = _by_date
    __call__, __getattr__ = _by_date, _not_an_object
    __eq__ = refuse("use ==. Return the left side less the right, which the solver makes zero.")


def evaluate(path: Path, known: dict[Any, Any], act: Callable[[Any, Array], Array]) -> Any:
    """The value of `path`, or the number 0 if none of the `known` arguments reaches it.

    An argument may be known as another path. `known` also collects the value of each step, so
    that none is taken twice.
    """
    total: Any = 0
    for term, weight in path.terms.items():
        if isinstance(value := known.get(term), Path):
            value = known[term] = evaluate(value, known, act)
        elif value is None and isinstance(term, Step):
            value = evaluate(term.source, known, act)
            value = known[term] = act(term.operator, value) if isinstance(value, np.ndarray) else 0
        if isinstance(value, np.ndarray):
            value = value if weight == 1 else weight * value
            total = total + value if isinstance(total, np.ndarray) else value
    return total


def parts(paths: Iterable[Path], found: dict[Any, None] | None = None) -> list[str | Step]:
    """The arguments and steps behind `paths`, each after those that it needs."""
    found = {} if found is None else found
    for term in (term for path in paths for term in path.terms):
        if isinstance(term, Step) and term not in found:
            parts([term.source], found)
        found[term] = None
    return list(found)


def operators_in(paths: Iterable[Path], kind: Any) -> list[Any]:
    """The operators of one kind that are behind `paths`."""
    steps = (x for x in parts(paths) if isinstance(x, Step))
    return [x.operator for x in steps if isinstance(x.operator, kind)]


def as_path(value: Any) -> Path:
    """The one number that can stand for a path is zero."""
    if isinstance(value, Path):
        return value
    if is_zero(value):
        return Path({})
    raise MacrobookError(
        f"The equations have a constant, {shown(value)}, where a path should be. Every path is a "
        "change from the steady state, so drop the constant. If it is a shock, make it an "
        "argument of the equations, and give its values to solve."
    )


def _coefficient(value: Any) -> float:
    if isinstance(value, Path):
        _not_linear()
    if np.ndim(value) > 0:
        _by_date()
    value = int(value) if isinstance(value, bool | np.bool_) else value
    return number("a coefficient in the equations", value, -1e100, 1e100, "it swamps the rest")


def apply(operator: Any, x: Any) -> Any:
    if isinstance(x, Path):
        return Path({Step(operator, x): 1.0} if x.terms else {})
    if hasattr(type(x), "dated"):  # a path in levels
        return x.dated(operator)
    return 0 if is_zero(x) else operator.on_paths(checked_path("x", x))


def _count(name: str, value: Any, least: int) -> int:
    return whole(name, value, least, MAX_HORIZON // 5, "it is a number of periods")


def _weight(value: Any) -> float:
    why = "the sum would explode, so make it an unknown with an equation of its own"
    return number("weight", value, -1, 1, why)


@checked
def lag(x: Any, periods: int = 1) -> Any:
    """The path x[t - periods], which is zero before date `periods`."""
    return apply(Shift(_count("periods", periods, 0)), x)


@checked
def lead(x: Any, periods: int = 1) -> Any:
    """The path x[t + periods], which everyone foresees."""
    return apply(Shift(-_count("periods", periods, 0)), x)


@checked
def before(x: Any, date: int) -> Any:
    """The path that is x at the dates below `date`, and then zero."""
    return apply(Before(_count("date", date, 0)), x)


@checked
def sum_ahead(x: Any, weight: float) -> Any:
    """The path x[t] + weight * x[t+1] + weight² * x[t+2] + ..."""
    return apply(Sum(_weight(weight), -1), x)


@checked
def sum_back(x: Any, weight: float) -> Any:
    """The path x[t] + weight * x[t-1] + weight² * x[t-2] + ..."""
    return apply(Sum(_weight(weight), 1), x)

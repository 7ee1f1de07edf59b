"""All that an economy's equations know about households: how their totals respond."""

from typing import Any, NamedTuple

import numpy as np

from .._checks import Array, MacrobookError, checked, choice, is_zero, periods
from .._checks import path as checked_path
from .._paths import lag, product
from .._records import Record
from .far_column import FarColumn, settle
from .news import accumulate


class Budget(NamedTuple):
    """Consumption is what is left of interest at `r`, of a cause's `cash` and of other outcomes."""

    r: float
    cash: float
    earned: dict[str, float] = {}


class Responsive(Record):
    """A subclass supplies the names of its `_outcomes` and `_causes`, and their `_news`."""

    _outcomes: Any
    _causes: Any
    _forgets_windfalls: Any = True

    @checked
    def responses(self, of: str, to: str, horizon: int, among: Any = None) -> Array:
        """Entry [s, t] is the change in `of` at date s per unit of `to` at date t, known at 0.

        For households on a grid, `among` masks or weights date 0's [state, assets]. The matrix is
        then that of the group's mean, as its members are followed through time.
        """
        self._check_names(of, to)
        if among is not None:
            return self._among(of, to, periods(horizon), among)
        return self._matrix(of, to, periods(horizon)).copy()  # a model may store its own

    @checked
    def respond(self, of: str, to: str, path: Any) -> Any:
        """The path of `of` when `to` follows `path`, with the names that `responses` takes.

        `path` is one of a `LinearEconomy`'s, or else numbers, which give as many numbers back.
        """
        self._check_names(of, to)
        if hasattr(path, "response_of"):
            return path.response_of(self, of, to)
        if is_zero(path):
            return 0
        values = checked_path("path", path)
        return self._matrix(of, to, len(values)) @ values if len(values) else values

    @checked
    def far_column(self, of: str, to: str, width: int) -> Array:
        """The response to a change foreseen long ago, from `width` dates before it to after."""
        self._check_names(of, to)
        width = periods(width) + 2
        if not self._forgets_windfalls:
            raise MacrobookError(
                "Permanent-income savers have no far-out column: their response to a change "
                "never dies out. Read a column of `responses` instead."
            )
        unit = np.arange(-width, width + 1) == 0
        return self._far(of, to, lambda *pair: self._column(*pair).centred(width), unit, lag)[2:-2]

    def _check_names(self, of: str, to: str) -> None:
        choice("of", of, self._outcomes)
        choice("to", to, self._causes)

    def _news(self, of: str, to: str, horizon: int) -> Array:
        """The fake news, which is zero past its edges."""
        raise MacrobookError(f"{type(self).__name__} has no matrices. Give it a jacobian method.")

    def _any_news(self, of: str, to: str, horizon: int) -> Array:
        return self._news(of, to, horizon)[:horizon, :horizon]

    def _matrix(self, of: str, to: str, horizon: int) -> Array:
        return accumulate(self._news(of, to, horizon), horizon)

    def _among(self, of: str, to: str, horizon: int, among: Any) -> Array:
        raise MacrobookError(
            f"These {type(self).__name__} households have no distribution from which to pick a "
            "group. Use Huggett households or GridHouseholds."
        )

    def _act(self, of: str, to: str, x: Array, matrices: dict[Any, Array]) -> Array:
        """The matrix times x. `matrices` keeps those of this horizon for the next call."""
        if (key := (id(self), of, to)) not in matrices:
            matrices[key] = self._matrix(of, to, len(x))
        dates = np.flatnonzero(x.reshape(len(x), -1).any(axis=1))  # often few: skip the rest
        used = dates if len(dates) < len(x) / 8 else slice(dates[0], dates[-1] + 1)
        matrix, rows = matrices[key][:, used], x[used]
        is_square = rows.shape == (len(dates), len(dates))
        if is_square and np.count_nonzero(rows.diagonal()) == np.count_nonzero(rows):
            return matrix * rows.diagonal()  # each column of x is a change at one date
        return product(matrix, rows)

    def _budget(self, to: str) -> Budget | None:
        return None

    def _symbol(self, of: str, to: str, z: Array) -> Array:
        """The sum of j_k z^k, where j_k is a far-out column's entry k rows below the diagonal."""
        return self._column(of, to).symbol(z)

    def _far(self, of: str, to: str, own: Any, unit: Any, lag: Any) -> Array:
        return own(of, to)

    def _column(self, of: str, to: str) -> FarColumn:
        columns = vars(self).setdefault("_columns", {})
        if (of, to) not in columns:
            columns[of, to] = settle(
                lambda horizon: self._any_news(of, to, horizon),
                self._forgets_windfalls,
                f"{of} to {to}",
            )
        return columns[of, to]

"""The menu of households: an instructor's, and always the book's, which stored links name."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from ..._checks import MacrobookError, instance, number
from ...households.base import Households
from ._code import code_for
from ._key import own_key
from ._matrices import HIGHEST_R, economy
from ._menu import DEFAULT, HOUSEHOLDS, Option, build

OPENING_RULES = ("constant", "taylor-1.5", "taylor-3", "taylor-0.85")  # the first that has a path


class Offer(NamedTuple):
    """The options and their economies, by key, and the choices that the page opens with."""

    options: dict[str, Option]
    economies: dict[str, dict[str, Any]]
    opening: dict[str, str]


def offer(given: dict[str, Any]) -> Offer:
    """Check and solve the instructor's households first, so that a refusal comes early."""
    import scipy.linalg  # noqa: F401  Now, since a browser starts again once it has SciPy.

    keys, solved, options, economies = _keys(given), {}, {}, {}
    for label, households in given.items():
        with _naming(label):
            solved[label] = economy(households)
            _opening_rule(solved[label])

    for key, option in HOUSEHOLDS.items():
        original = build(option.code)
        # The book's own households keep their key, note and place, whatever their label.
        same = next((label for label in given if given[label] == original), None)
        if same:
            keys[same], economies[key] = key, solved[same]
        else:
            economies[key] = economy(original)
        options[key] = option._replace(label=same or option.label)

    new = {key: label for label, key in keys.items() if key not in HOUSEHOLDS}
    economies |= {key: solved[label] for key, label in new.items()}
    for key, option in options.items():
        if key not in keys.values() and (new or option.label in given):
            options[key] = option._replace(label=f"Original: {option.label}")
    options = {key: _option(label, given[label]) for key, label in new.items()} | options

    first = next(iter(keys.values()), DEFAULT["households"])
    return Offer(options, economies, {"households": first, "rule": _opening_rule(economies[first])})


def _keys(given: dict[str, Any]) -> dict[str, str]:
    keys: dict[str, str] = {}
    for label, households in given.items():
        instance(f"households[{label!r}]", households, Households, "Huggett.from_liquidity(0.2)")
        with _naming(label):
            if label.startswith("Original: "):
                raise MacrobookError('"Original: " marks the book\'s own. Choose another label.')
            for name in ("r", "beta", "spending", "progressivity", "liquidity"):
                number(name, getattr(households, name, None), -math.inf, math.inf, "")
            why = "debt must be worth repaying, and must shrink at the slowest speed, 10% a year"
            number("r", households.r, 0, HIGHEST_R, why)
            key = own_key(households)
            if twins := [other for other in keys if keys[other] == key]:
                raise MacrobookError(f"They behave just as {twins[0]!r} do. Keep one of the two.")
        keys[label] = key
    return keys


def _opening_rule(solved: dict[str, Any]) -> str:
    rules = solved["variants"]["rational"]["no"]["rules"]
    for rule in OPENING_RULES:
        if rules[rule]["matrices"]:
            return rule
    raise MacrobookError(
        f"They have no single path to draw under any rule. {rules['constant']['reason']} "
        "Try parameters nearer the defaults."
    )


def _option(label: str, households: Households) -> Option:
    assets, r = round(100 * households.liquidity, 1), round(100 * households.r, 2)
    note = f"Assets of {assets + 0.0:g}% of output, and r = {r:g}%.".replace("-", "−")
    return Option(label, code_for(households), note)


@contextmanager
def _naming(label: str) -> Iterator[None]:
    """Say which households a refusal is about."""
    try:
        yield
    except MacrobookError as error:
        raise MacrobookError(f"households[{label!r}]: {error}") from None

"""Check an installed macrobook: it solves its models and brought no book tooling with it."""

import sys
from importlib.metadata import distributions
from importlib.util import find_spec
from pathlib import Path

import macrobook
from macrobook import FiscalPlan, Huggett, Neoclassical, TwoAccount, solve_ikc

assert Path(macrobook.__file__).is_relative_to(sys.prefix), macrobook.__file__
installed = {package.name.lower() for package in distributions()} - {"pip", "setuptools"}
assert installed == {"macrobook", "numpy", "scipy"}, installed
assert find_spec("booktools") is None

model = Neoclassical()
economy = model.solve()
assert abs(economy.Y - economy.C - economy.I - model.G0) < 1e-9, economy

result = solve_ikc(Huggett.from_liquidity(0.11), FiscalPlan(spending=[1], repayment=0.3))
assert abs(result.output[0] - result.consumption[0] - 1) < 1e-6, result
assert result.impact_multiplier > 1, result

wealthy = TwoAccount(0.92, 0.1, n_illiquid=20, n_liquid=20)  # it leans most on SciPy
assert 0 < wealthy.impcs(3)[0, 0] < 1

print(f"Output is {economy.Y:.4f} and the impact multiplier is {result.impact_multiplier:.4f}.")

"""What a cell cannot do in a browser, and the tag that keeps such a cell from running there."""

import ast
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..chapters import tags_of
from ..myst.ledger import Fault
from ..pages.code import libraries_in, needs_of_removed
from .kernel import lacks
from .runtime import PINS

OFF = {"not-live", "skip-execution"}
LIBRARIES = {"macrobook", "dateutil"}.union(*(x["imports"] for x in PINS["libraries"].values()))
FETCH = re.compile(r"""(read_\w+|loadtxt|genfromtxt|urlopen|urlretrieve)\(\s*f?["']https?:""")
WAY_OUT = (
    "Do without it, or add not-live to the cell's tags: that cell and those that need it then "
    "have no Run button. On a page's first cell, the tag covers the whole page."
)


def faults_in(cells: list[Any], folder: Path) -> Iterator[Fault]:
    shown = [cell for cell in cells if not tags_of(cell) & {"remove-cell", "remove-input"}]
    if not shown or tags_of(shown[0]) & OFF:
        return
    yield from needs_of_removed([x for x in cells if not tags_of(x) & OFF], "remove-input")
    for cell in shown:
        if not tags_of(cell) & {*OFF, "raises-exception"}:
            for line, cause in _causes(cell.source, folder):
                yield Fault(cell.first_line + line - 1, f"{cause} {WAY_OUT}")


def _causes(code: str, folder: Path) -> Iterator[tuple[int, str]]:
    try:
        ast.parse(code)
    except SyntaxError as error:
        if lacks.is_command(error):  # the page's run reports any other
            yield error.lineno or 1, lacks.COMMANDS
    for name, line in libraries_in(code, folder).items():
        if name not in LIBRARIES:
            yield line, lacks.library(name, PINS["libraries"])
    if found := FETCH.search(code):
        yield code.count("\n", 0, found.start()) + 1, lacks.WEB

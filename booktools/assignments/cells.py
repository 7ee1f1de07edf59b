"""An exercise's cells, in nbgrader's terms. It cuts out what lies between BEGIN and END."""

import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..exercises.keys import Key, sealed
from ..exercises.work import needs_computer, work_cell
from ..notebooks.editions import code_cell, text_cell
from ..notebooks.first_cells import checker_source
from . import judge

NUMERICAL_POINTS = 1  # for each answer that nbgrader marks
MANUAL_POINTS = 2  # for each that a person marks


def exercise_cells(
    label: str, number: str, classes: list[str], solution: list[Any], checks: Key
) -> Iterator[Any]:
    """The places to work in, filled in from the cells of the book's `solution`."""
    if "pencil" in classes:
        shown = [x for x in solution if x.cell_type != "code" or not needs_computer(classes)]
        written = text_cell("\n\n".join(map(_as_text, shown)))
        yield graded(written, f"{label}-written", solution=True, points=MANUAL_POINTS)
    if needs_computer(classes):
        shown = [x for x in solution if x.cell_type == "code" or "pencil" not in classes]
        code = _between("SOLUTION", "\n\n".join(map(_as_code, shown)))
        work = code_cell(f"{work_cell(number, {})}\n{code}")
        by_hand = not checks and "pencil" not in classes
        yield graded(work, f"{label}-work", solution=True, points=MANUAL_POINTS * by_hand)
    for name, entry in checks.items():
        yield from _numerical(name, entry)


def _numerical(name: str, entry: dict[str, Any]) -> Iterator[Any]:
    """A cell for the answer, then its test. The book's own check gives the tolerance."""
    variable, right = f"answer_{name.replace('.', '_')}", entry["verdicts"][0]["values"]
    wanted = "a number" if len(right) == 1 else f"a list of {len(right)} numbers"
    lines = [
        _comment(entry["question"]),
        f"{variable} = ...  # put {wanted} in place of the dots",
        _between("SOLUTION", f"{variable} = {right[0] if len(right) == 1 else right}"),
    ]
    yield graded(code_cell("\n".join(lines)), variable, solution=True)
    call = f'mark_answer("{name}", {variable}, "{sealed({name: entry})}")'
    hidden = _between("HIDDEN TESTS", call)
    test = code_cell(f'check_form("{name}", {variable}, count={len(right)})\n{hidden}')
    yield graded(test, f"test_{variable}", points=NUMERICAL_POINTS)


def marking_cell() -> str:
    own = Path(judge.__file__).read_text(encoding="utf-8")
    code = [checker_source(), own[own.index("def ") :]]
    return "# Run this cell too. The cells that test your answers need it.\n" + "\n\n".join(code)


def graded(cell: Any, name: str, solution: bool = False, points: int = 0) -> Any:
    """Students write in a `solution` cell. Any other is locked, and restored before marking."""
    about = {"grade_id": name, "grade": points > 0, "solution": solution, "locked": not solution}
    about |= {"points": points} if points else {}
    cell.metadata["nbgrader"] = about | {"task": False, "schema_version": 3}
    return cell


def _between(region: str, code: str) -> str:
    return f"### BEGIN {region}\n{code}\n### END {region}"


def _comment(text: str) -> str:
    lines = [part for line in text.splitlines() for part in textwrap.wrap(line, 76) or [""]]
    return "\n".join(f"# {line}".rstrip() for line in lines)


def _as_code(cell: Any) -> str:
    return cell.source if cell.cell_type == "code" else _comment(cell.source)


def _as_text(cell: Any) -> str:
    return f"```python\n{cell.source}\n```" if cell.cell_type == "code" else cell.source

"""A chapter as the instructor's notebook, from which nbgrader makes the students'."""

import ast
import contextlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..chapters import has_code, whole_text
from ..exercises.answers import all_answers
from ..exercises.keys import make_key
from ..exercises.work import checks_of
from ..notebooks.editions import FOLDED, as_file, code_cell, page_cells, text_cell
from ..notebooks.first_cells import setup_cells
from ..notebooks.wheel import kept_wheel, wheel_name
from ..pages.blocks import Page
from ..pages.code import without_statement
from ..pages.data import data_of, named_by
from ..pages.reading import convert
from ..repository import find_repository
from ..runs.store import run_of
from ..withhold import without_solutions
from .cells import exercise_cells, graded, marking_cell

INSTRUCTIONS = """\
> **Marked work.** The exercises are at the end. Run the chapter's cells first, since your work \
can use what they define. They are locked, but you may add cells of your own. Before you hand in, \
restart the kernel and run all the cells."""


def source_files(book: Path, published: Page) -> dict[str, bytes]:
    """The notebook, the package and the chapter's data, by their names in its folder."""
    path, wheel = published.path, wheel_name()
    text = whole_text(path)
    # Students get only what comes from the text with no solutions, so that none can slip through.
    chapter = _converted(without_solutions(text, path.name), published)
    solved = _converted(text, published)
    data = data_of(chapter)
    setup = setup_cells(find_repository(book), solved.libraries, data)
    cells = [code_cell(source, FOLDED) for source in (*setup, marking_cell())]
    cells += [text_cell(INSTRUCTIONS), *_body(chapter, solved)]
    failed = _failed_claims(path)
    for index, cell in enumerate(cells):
        if cell.cell_type == "code":
            cell.source = _without_claims(cell.source, failed)
            if "nbgrader" not in cell.metadata:  # the answers rest on the chapter's calibration
                graded(cell, f"chapter-{index}")
    files = {name: file.read_bytes() for name, file in (data | named_by(chapter)).items()}
    return files | {wheel: kept_wheel(), f"{path.stem}.ipynb": as_file(cells)}


def _converted(text: str, published: Page) -> Page:
    """Its references read as in the book, but it has no sibling notebooks to link to."""
    page = convert(text, published.path, published.ledger.label)
    page.resolver = replace(published.resolver, ledger=page.ledger, siblings=())
    return page


def _body(page: Page, solved: Page) -> Iterator[Any]:
    key = make_key(all_answers(page.path), page.numbers)
    solutions: dict[str, list[Any]] = {}
    for cell in page_cells(solved, solutions=True, key={}):
        if (about := cell.metadata.get("macrobook")) and about["role"] == "solution":
            solutions.setdefault(about["exercise"], []).append(cell)
    done, section = set(), ""
    for cell in page_cells(page, solutions=False, key={}):
        if cell.cell_type == "markdown" and cell.source.startswith("## "):
            section = cell.source.partition("\n")[0]
        if "macrobook" not in cell.metadata:
            if not section.endswith("Quick questions"):  # they show their answers
                yield cell
        elif (label := cell.metadata.macrobook["exercise"]) not in done:
            done.add(label)
            solution = solutions.get(label, [])[1:]  # after its heading
            number, classes = page.numbers[label], page.classes.get(label, [])
            yield from exercise_cells(label, number, classes, solution, checks_of(key, label))


def _failed_claims(page: Path) -> set[str]:
    notes = run_of(page).notes if has_code(page) else []
    return {note["code"] for cell in notes for note in cell if note["kind"] == "claim"}


def _without_claims(code: str, failed: set[str]) -> str:
    """An assert that a recalibration has broken would stop its cell, and cost everyone marks."""
    with contextlib.suppress(SyntaxError):
        claims = [node for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Assert)]
        for claim in sorted(claims, key=lambda node: (-node.lineno, -node.col_offset)):
            if ast.unparse(claim) in failed:
                code = without_statement(code, claim, needs_pass=True)
    return code

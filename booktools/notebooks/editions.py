"""Write the student and solutions editions as plain notebooks."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from nbformat import NotebookNode, from_dict
from nbformat.v4 import writes

from ..chapters import read_config
from ..exercises.answers import answers_of
from ..exercises.keys import Key, make_key
from ..exercises.work import check_lines, checks_of, needs_computer, work_cell
from ..folders import fill, pack
from ..pages.blocks import Block, Page
from ..pages.data import data_of, named_by
from ..pages.reading import has_notebook, read_pages
from ..repository import Repository, find_repository
from .first_cells import check_cell, setup_cells
from .wheel import kept_wheel, wheel_name

EDITIONS = ("student", "solutions")
KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
FOLDED = {"jupyter": {"source_hidden": True}}
FOLDING_TAGS = {"hide-input", "remove-input", "hide-cell"}
JUPYTERS_TAGS = {"raises-exception", "skip-execution"}


def write_editions(book: Path, out: Path, toc: str = "_toc.yml") -> None:
    """Fill `out` with a folder and a zip for each edition. What is up to date is left alone.

    The checks and the data come from each page's run, so a page whose run is stale is run again.
    """
    pages = [x for x in read_pages(book, toc).values() if has_notebook(x.path)]
    wheel, repository = wheel_name(), find_repository(book)
    about = text_cell(credit(book, repository))
    shared = {wheel: kept_wheel()}
    notebooks: dict[str, dict[str, bytes]] = {edition: {} for edition in EDITIONS}
    for page in pages:
        key, data = make_key(answers_of(page.path), page.numbers), data_of(page)
        shared |= {name: file.read_bytes() for name, file in (data | named_by(page)).items()}
        setup = setup_cells(repository, page.libraries, data)
        setup += [check_cell(key)] if key else []
        for edition in EDITIONS:
            body = list(page_cells(page, solutions=edition == "solutions", key=key))
            runs = any(cell.cell_type == "code" for cell in body)
            first = [code_cell(source, FOLDED) for source in setup if runs]
            notebooks[edition][f"{page.path.stem}.ipynb"] = as_file([*first, *body, about])
    for edition in EDITIONS:
        files = shared | notebooks[edition]
        fill(out / edition, files)
        pack(out / f"macrobook-{edition}.zip", {f"{edition}/{x}": y for x, y in files.items()})


def page_cells(page: Page, solutions: bool, key: Key) -> Iterator[Any]:
    cited: set[str] = set()
    for block in page.blocks:
        if block.kind in ("answer", "work"):
            yield from work_cells(page, block.exercise, checks_of(key, block.exercise))
        if block.kind == "work" or (block.exercise and not solutions):
            continue
        metadata = role(block.exercise, "solution") if block.exercise else {}
        if block.kind == "code":
            yield code_cell(block.source, metadata | _for_jupyter(block))
        else:
            metadata |= {"jp-MarkdownHeadingCollapsed": True} if block.kind == "answer" else {}
            yield text_cell(page.resolver.resolved(block.source, cited), metadata)
    if works := [work for name, work in page.resolver.works.items() if name in cited]:
        lines = [f"[{work.number}] {work.text}" for work in works]
        yield text_cell("\n\n".join(["## Works cited", *lines]))


def _for_jupyter(block: Block) -> dict[str, Any]:
    hidden = {"source_hidden": True} if block.tags & FOLDING_TAGS else {}
    hidden |= {"outputs_hidden": True} if block.tags & {"hide-output", "remove-output"} else {}
    metadata = {"jupyter": hidden, "tags": sorted(block.tags & JUPYTERS_TAGS)}
    return {name: value for name, value in metadata.items() if value}


def work_cells(page: Page, label: str, checks: Key) -> Iterator[Any]:
    classes = page.classes.get(label, [])
    if "pencil" in classes:
        yield text_cell("*Double-click here to write your answer.*", role(label, "written"))
    if needs_computer(classes):
        yield code_cell(work_cell(page.numbers.get(label, ""), checks), role(label, "work"))
    elif checks:
        yield code_cell(check_lines(checks), role(label, "work"))


def role(exercise: str, name: str) -> dict[str, Any]:
    """Say which exercise a cell belongs to, and whether it is "work", "written" or "solution"."""
    return {"macrobook": {"exercise": exercise, "role": name}}


def credit(book: Path, repository: Repository | None) -> str:
    """The last cell. "Run All" ends on it, and would otherwise unfold the last solution."""
    title = read_config(book)["title"]
    name = f"[*{title}*]({repository.url})" if repository else f"*{title}*"
    return (
        f"## About this notebook\n\nThis is a page of {name}. If you change a parameter, the "
        "figures and tables follow, but the numbers in the text do not. An `assert` that then "
        "fails marks a claim that no longer holds."
    )


# nbformat's own makers check each cell against the schema, which is most of a rebuild's time.
def text_cell(source: str, metadata: Mapping[str, Any] | None = None) -> NotebookNode:
    return from_dict({"cell_type": "markdown", "source": source, "metadata": dict(metadata or {})})


def code_cell(source: str, metadata: Mapping[str, Any] | None = None) -> NotebookNode:
    empty: dict[str, Any] = {"cell_type": "code", "outputs": [], "execution_count": None}
    return from_dict(text_cell(source, metadata) | empty)


def as_file(cells: list[Any]) -> bytes:
    # Random ids would change the files at every build.
    numbered = [cell | {"id": f"cell-{index}"} for index, cell in enumerate(cells)]
    metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
    notebook = {"cells": numbered, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}
    return f"{writes(from_dict(notebook))}\n".encode()

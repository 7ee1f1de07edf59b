"""Make each page's cells live on the site, if the runtime is in the cache."""

import hashlib
import json
from collections import Counter
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx_exercise.nodes import solution_node

from ..exercises.keys import sealed
from ..notebooks.wheel import wheel_name
from ..pages.code import without_quoted
from ..pages.data import data_of
from ..pages.reading import read_pages
from . import libraries, limits
from .assets import Assets, write_data
from .kernel import claims
from .kernel.needs import Cell, needs_of

FOLDER = "_static/live"
ONE_CELL = "This cell cannot run in the browser. To run it, download the page's notebook."
WHOLE_PAGE = "This page's cells cannot run in the browser. To run them, download its notebook."
# Goes into a notebook that is downloaded with edits.
LENIENT = """\
# With your edits, the book's own asserts print a note when they fail, and go on.
import IPython

_claims = {{}}
exec({source!r}, _claims)
IPython.get_ipython().ast_transformers.append(_claims["Soften"]({claims!r}))


def _no_longer_holds(claim):
    print(_claims["DOUBT"], claim)"""


def prepare(app: Sphinx) -> None:
    if app.builder.format != "html" or not libraries.is_ready():
        return
    assets, out = Assets(), Path(app.outdir, FOLDER)
    assets.write(out)
    pages = read_pages(Path(app.srcdir), app.config.macrobook_toc)
    data = {name: write_data(out, Path(name).name, data_of(x)) for name, x in pages.items()}

    def add_script(app: Sphinx, page: str, template: str, context: Any, tree: Any) -> None:
        if tree and tree.get("live_cells"):
            folder = context["pathto"](f"{FOLDER}/{assets.scripts}/", 1)
            listed = assets.manifest() | _manifest(page, tree) | {"data": data[page]}
            manifest = json.dumps(listed).replace("<", "\\u003c")
            context["body"] += (
                f'<script type="application/json" id="live-manifest">{manifest}</script>'
                f'<script defer src="{folder}live.js"></script>'
            )
            app.add_css_file(f"live/{assets.scripts}/live.css", priority=950)

    app.connect("doctree-resolved", list_cells, priority=600)  # after the exercises add theirs
    app.connect("html-page-context", add_script)


def drop_quoted(app: Sphinx, doctree: nodes.document) -> None:
    """The page, its editor and its notebook all show the same code."""
    for cell in _cells(doctree):
        code = cell.next_node(nodes.literal_block)
        code.rawsource = without_quoted(code.astext())
        code[:] = [nodes.Text(code.rawsource)]


def list_cells(app: Sphinx, doctree: nodes.document, page: str) -> None:
    doctree["live_cells"], seen = [], Counter[str]()
    cells = _cells(doctree)
    off = _not_live(cells)
    for index, cell in enumerate(cells):
        source = _source(cell)
        seen[source] += 1
        if index in off:
            if index == 0 or (0 not in off and _kind(cell) != "work"):
                words = WHOLE_PAGE if index == 0 else ONE_CELL
                cell += nodes.paragraph(text=words, classes=["not-live"])
            continue
        # Readers' edits are stored under this id, so the way that it is made must not change.
        cell["ids"] = [f"cell-{hashlib.sha256(source.encode()).hexdigest()[:12]}-{seen[source]}"]
        cell["classes"] += ["live-cell"]
        if _kind(cell) == "work":
            cell.parent["classes"] += ["is-live"]
        upload = cell.get("cell_metadata", {}).get("upload")
        listed = {"id": cell["ids"][0], "source": source, "kind": _kind(cell), "upload": upload}
        doctree["live_cells"].append(listed | {"raises": "raises-exception" in _tags(cell)})


def _not_live(cells: list[Any]) -> set[int]:
    """Those that are tagged so, and those that need them."""
    off = {index for index, cell in enumerate(cells) if _tags(cell) & limits.OFF}
    if off:
        listed = [Cell(_source(cell), _source(cell), _kind(cell)) for cell in cells]
        for index, needs in enumerate(needs_of(listed)):
            if off & set(needs.cells):
                off.add(index)
    return off


def _source(cell: Any) -> str:
    return cell.next_node(nodes.literal_block).astext()


def _tags(cell: Any) -> set[str]:
    return set(cell.get("cell_metadata", {}).get("tags", []))


def _kind(cell: Any) -> str:
    return "work" if cell.get("reader_works_here") else "solution" if _in_solution(cell) else "text"


def _cells(doctree: nodes.document) -> list[Any]:
    """Those that show their code."""
    found = (x for x in doctree.findall(nodes.container) if x.get("nb_element") == "cell_code")
    return [x for x in found if any("cell_input" in y["classes"] for y in x.findall(nodes.Element))]


def _in_solution(node: Any) -> bool:
    return node is not None and (isinstance(node, solution_node) or _in_solution(node.parent))


def _manifest(page: str, tree: nodes.document) -> dict[str, Any]:
    cells = tree["live_cells"]
    needs = needs_of([Cell(cell["source"], cell["source"], cell["kind"]) for cell in cells])
    books_claims = sorted({claim for cell in cells for claim in claims.claims_in(cell["source"])})
    source = Path(claims.__file__).read_text(encoding="utf-8")
    notebooks = "../../../notebooks/solutions"
    return {
        "cells": [cell | {"needs": x.cells} for cell, x in zip(cells, needs, strict=True)],
        "key": sealed(tree.get("answer_key", {})),
        "notebook": f"{notebooks}/{Path(page).name}.ipynb",
        "wheel": f"{notebooks}/{wheel_name()}",
        "lenient": LENIENT.format(source=source, claims=books_claims),
    }

"""Fail the build if another edition would lose what the site shows."""

from collections.abc import Iterator
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

from ..pages.data import data_of
from ..pages.reading import has_notebook, read_pages

LOGGER = logging.getLogger(__name__)
NUMBERED = {"figure": "Figure", "table": "Table", "displaymath": "Equation"}
ONE_FIGURE = (
    "This cell has a caption and shows %d results, so its figure has no one number. Show just "
    "one, and end any other last line with a semicolon, or else remove the caption."
)
MISCOUNT = (
    "The site numbers %d of the kind %s on this page, and its notebook %d, so their numbers "
    "would differ. Give each one a caption or a label in the page's own text, and none in code."
)


def check_pages(app: Sphinx) -> None:
    if app.builder.format != "html":
        return
    pages = read_pages(Path(app.srcdir), app.config.macrobook_toc)
    pages = {name: x for name, x in pages.items() if has_notebook(x.path)}
    for converted in pages.values():
        data_of(converted)  # it refuses a file that readers would not get

    def compare_numbers(app: Sphinx, env: BuildEnvironment) -> Iterator[str]:
        for name, converted in pages.items():
            for kind, word in NUMBERED.items():
                on_site = len(env.toc_fignumbers.get(name, {}).get(kind, {}))
                if on_site != (in_notebook := converted.ledger.counts[word]):
                    LOGGER.warning(MISCOUNT, on_site, word, in_notebook, location=(name, 1))
        yield from ()  # no page needs writing again

    app.connect("env-get-updated", compare_numbers, priority=950)


def check_captions(app: Sphinx, doctree: nodes.document) -> None:
    for cell in doctree.findall(nodes.container):
        figure = cell.get("cell_metadata", {}).get("mystnb", {}).get("figure", {})
        is_removed = {"tag_remove-output", "tag_remove_output"} & set(cell["classes"])
        shown = len(list(cell.findall(nodes.figure))) if figure.get("caption") else 1
        if shown != 1 and not is_removed:
            LOGGER.warning(ONE_FIGURE, shown, location=cell)

"""Offer each figure that a cell draws as figures/figure-8.2.svg.

The SVG is in the page's run, and a figure that the page does not show leaves no file.
A slider's frames go in a folder of their own, and figures.js points the link at the one on show.
"""

import html
import json
import shutil
from pathlib import Path
from typing import Any
from urllib.parse import quote

from docutils import nodes
from sphinx.application import Sphinx

from ..chapters import has_code
from ..runs.store import run_of

FOLDER = "figures"
FRAMES_FOLDER = "_frames"
LINK = (
    ' <a class="figure-svg" href="{href}" download="{name}" data-frames="{frames}" '
    'aria-label="Figure {number} as {words}">{words}</a>'
)


def file_name(page: str, number: str) -> str:
    """Each unnumbered page has its own Figure 1, so the page's name tells them apart."""
    return f"figure-{number}.svg" if "." in number else f"figure-{Path(page).name}-{number}.svg"


def offer(app: Sphinx, doctree: nodes.document, page: str) -> None:
    if app.builder.format != "html":
        return
    source, numbers = Path(app.env.doc2path(page)), _numbers(app, page)
    outputs = run_of(source).outputs if has_code(source) else {}
    for old in numbers.values():
        _delete(app, file_name(page, old))
    for cell in (x for x in doctree.findall(nodes.container) if "exec_count" in x):  # it has run
        shown = outputs.get(app.env.metadata[page]["source_map"][cell["cell_index"]], [])
        output = next((x for x in shown if "svg" in x.get("metadata", {})), None)
        caption = cell.next_node(nodes.caption)
        if output and caption and (number := numbers.get(caption.parent["ids"][0])):
            caption += nodes.raw("", _link(app, page, output, number), format="html")


def _numbers(app: Sphinx, page: str) -> dict[str, str]:
    """Each figure's, by its id."""
    numbers = app.env.toc_fignumbers.get(page, {}).get("figure", {})
    return {name: ".".join(map(str, number)) for name, number in numbers.items()}


def _link(app: Sphinx, page: str, output: Any, number: str) -> str:
    """Write the figure's files, and return the link to them."""

    def write(path: str, svg: str) -> str:
        Path(app.outdir, path).parent.mkdir(parents=True, exist_ok=True)
        Path(app.outdir, path).write_text(svg, encoding="utf-8")
        return "../" * page.count("/") + quote(path)

    name, opening = file_name(page, number), output["metadata"]["svg"]["opening"]
    href, folder = write(f"{FOLDER}/{name}", opening), f"{FRAMES_FOLDER}/{Path(name).stem}"
    frames = [
        href if svg == opening else svg and write(f"{folder}/{index}.svg", svg)
        for index, svg in enumerate(output["metadata"]["svg"]["frames"])
    ]
    # The laboratory draws its charts in the browser, so the file cannot follow its menus.
    is_laboratory = 'id="lab-data"' in output["data"].get("text/html", "")
    words = "SVG of the opening scenario" if is_laboratory else "SVG"
    fields = {"href": href, "name": name, "frames": json.dumps(frames), "number": number}
    return LINK.format(words=words, **{key: html.escape(text) for key, text in fields.items()})


def delete_stale(app: Sphinx) -> None:
    """A build writes only the pages that changed, and their figures may have gone."""
    pages = app.env.found_docs
    current = {file_name(page, n) for page in pages for n in _numbers(app, page).values()}
    for file in Path(app.outdir, FOLDER).glob("figure-*.svg"):
        if file.name not in current:
            _delete(app, file.name)


def _delete(app: Sphinx, name: str) -> None:
    Path(app.outdir, FOLDER, name).unlink(missing_ok=True)
    shutil.rmtree(Path(app.outdir, FRAMES_FOLDER, Path(name).stem), ignore_errors=True)

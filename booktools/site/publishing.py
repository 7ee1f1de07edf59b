"""What differs in each copy's own site: downloads, Binder buttons and dropped chapters."""

from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util import logging

from ..chapters import Contents, is_withheld, withheld
from ..contents import plain_name
from ..pages.reading import has_notebook
from ..repository import find_repository

ON_BINDER = "_build/notebooks/solutions"  # .binder/postBuild writes these
NO_SUCH_PAGE = (
    "This link leads to no page. Correct it or, if you have deleted the page, put this line back "
    "in _toc.yml: # - file: chapters/%s"
)


def locate(app: Sphinx, config: Config) -> None:
    repository = config.macrobook_repository = find_repository(Path(app.srcdir))
    config.html_theme_options.update(
        repository_url=repository.url if repository else "",
        repository_branch=repository.branch if repository else "",
        use_repository_button=repository is not None,
    )


def unlink_dropped_pages(app: Sphinx, doctree: nodes.document) -> None:
    """Leave a link to a dropped page as plain text. A misspelt link still fails the build."""
    contents = Contents(Path(app.srcdir, app.config.macrobook_toc))
    dropped = {Path(page).name for page in contents.dropped}
    known = {Path(page).name for page in contents.pages}
    for link in list(doctree.findall(addnodes.pending_xref)):
        if link["reftype"] not in ("myst", "doc"):
            continue
        target = Path(link["reftarget"].split("#")[0])
        if target.stem in dropped:
            words = link.astext() if link["refexplicit"] else plain_name(target.stem)
            link.replace_self(nodes.Text(words))
        elif target.suffix == ".md" and target.stem not in known:
            logging.getLogger(__name__).warning(NO_SUCH_PAGE, target.stem, location=link)
            link.replace_self(nodes.Text(link.astext()))


def add_buttons(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """Offer a page as a notebook: to download and, if Binder can find it, to run."""
    source = Path(app.srcdir, f"{page}.md")
    if not has_notebook(source):
        return
    notebook, buttons = f"{source.stem}.ipynb", context["header_buttons"]
    offers = {"student": "Notebook"}
    if "{solution" in source.read_text(encoding="utf-8") and not is_withheld(source):
        offers["solutions"] = "With solutions"
    downloads = [
        _link(context["pathto"](f"notebooks/{edition}/{notebook}", 1), "Download a notebook")
        | {"text": text, "icon": "fas fa-code", "label": "download-notebook-button"}
        for edition, text in offers.items()
    ]
    for group in buttons:
        if group.get("label") == "download-buttons":
            group["buttons"][:0] = downloads
    # Binder shows the repository, and so every solution.
    if (repository := app.config.macrobook_repository) and not withheld(Path(app.srcdir)):
        binder = _link(repository.binder(f"{ON_BINDER}/{notebook}"), "Run this page on Binder")
        buttons.insert(0, binder | {"text": "Binder", "icon": "fas fa-rocket", "label": "binder"})


def _link(url: str, tooltip: str) -> dict[str, str]:
    return {"type": "link", "url": url, "tooltip": tooltip}

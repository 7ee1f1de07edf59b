"""Convert a book's pages, refuse what some edition would lose, and keep the rest for next time."""

from collections.abc import Iterator
from itertools import dropwhile
from pathlib import Path
from typing import Any

from ..chapters import LOADS, Contents, as_notebook, has_code, page_text, read_config, tags_of
from ..contents import chapter_number
from ..kept import remembered, state_of
from ..live import limits
from ..mistakes import Mistake
from ..myst.ledger import Fault
from ..myst.references import Resolver
from ..myst.works import bibliography
from ..slides.outline import is_outline
from .blocks import Page
from .code import needs_of_removed


def has_notebook(page: Path) -> bool:
    """A numbered chapter has one even if it has no code, so that the zips hold the whole course."""
    return has_code(page) or (page.is_file() and bool(chapter_number(page.name)))


def read_pages(book: Path, toc: str = "_toc.yml") -> dict[str, Page]:
    """Every page as readers may have it, by its name in the contents."""
    contents = Contents(book / toc)
    labels, paths = contents.labels(), {name: book / f"{name}.md" for name in contents.pages}
    paths = {name: path for name, path in paths.items() if path.exists()}  # a preview has few
    helpers = [(x.name, state_of(x)) for x in sorted(book.glob("chapters/**/*.py"))]
    settings = helpers, read_config(book).get("parse")
    pages = {name: _kept(path, labels.get(name, ""), settings) for name, path in paths.items()}
    refuse(book, {page.path: page.ledger.faults for page in pages.values()})

    siblings = [path.stem for path in paths.values() if has_notebook(path)]
    works = bibliography(book)
    targets = {key: x for page in pages.values() for key, x in page.ledger.targets.items()}
    for page in pages.values():
        page.resolver = Resolver(page.ledger, works, targets, siblings)
    return pages


def refuse(book: Path, faults: dict[Path, list[Fault]]) -> None:
    lines = [
        f"{page.relative_to(book).as_posix()}:{fault.line}: {fault.message}"
        for page, found in faults.items()
        for fault in sorted(set(found))
        if not fault.in_notebook_only or has_notebook(page)
    ]
    if lines:
        raise Mistake(
            "\n".join([*lines, "Some edition of the book would lose what is listed above."])
        )


def convert(text: str, path: Path, label: str) -> Page:
    cells = as_notebook(text, path).cells
    page = Page(cells, path, label)
    page.ledger.faults += _faults_in_cells(cells, text, path)
    return page


def _faults_in_cells(cells: list[Any], text: str, path: Path) -> Iterator[Fault]:
    from myst_nb.core.read import is_myst_markdown_notebook  # slow to import

    code = [cell for cell in cells if cell.cell_type == "code"]
    if not is_myst_markdown_notebook(text):
        for cell in [x for x in cells if x.cell_type == "code" or tags_of(x)][:1]:
            yield Fault(
                cell.first_line,
                "The site reads cells and their tags only on a page with a notebook's header. "
                "Copy the lines from --- to --- at the top of another chapter.",
            )
    yield from _faults_round_outline(cells)
    yield from needs_of_removed(code, "remove-cell")
    yield from limits.faults_in(code, path.parent)


def _faults_round_outline(cells: list[Any]) -> Iterator[Fault]:
    """Readers would get the slides, with the speaker's notes."""
    rest = dropwhile(lambda cell: not is_outline(cell), cells)
    for cell in [cell for cell in rest if "remove-cell" not in tags_of(cell)][:1]:
        yield Fault(
            cell.first_line,
            "This would be published, though it is part of the lecture's outline or follows it. "
            'Put the outline last, under +++ {"tags": ["remove-cell", "slides"]}, with no code '
            "cell or other +++ in it.",
        )


def _kept(path: Path, label: str, settings: Any) -> Page:
    """A page that draws on other files, as on images, is converted every time."""
    text = page_text(path)
    return remembered(
        path,
        "converted",
        (text, label, settings),
        lambda: convert(text, path, label),
        lasts=lambda page: not page.ledger.files and not LOADS.search(text),
    )

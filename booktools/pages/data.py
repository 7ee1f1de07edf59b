"""The files that go with a page: to the notebooks' folders, and to its cells in the browser."""

import os
import re
from pathlib import Path

from ..chapters import has_code, page_text, whole_text
from ..myst.files import IN_PRINT, ON_SCREEN
from ..myst.ledger import Fault
from ..runs.store import run_of
from .blocks import Page
from .reading import refuse

QUOTED_PATH = re.compile(r"""["']((?:~?/|[A-Za-z]:[\\/])[^"'\n]{1,200})["']""")


def read_by(page: Path) -> list[Path]:
    """The book's files that the page's code read when it last ran."""
    if not has_code(page):
        return []
    real = page.resolve().parent  # the run's paths have no symbolic links
    return [page.parent / os.path.relpath(file, real) for file in run_of(page).data]


def data_of(page: Page) -> dict[str, Path]:
    """What its cells read, and the data that it links to, by their paths from the page."""
    path, files = page.path, read_by(page.path)
    if files:  # one that only a removed cell or a withheld solution names is not for readers
        whole = whole_text(path)
        files = [x for x in files if _names(page.shown, x) or not _names(whole, x)]
    outside = [x for x in files if ".." in x.relative_to(path.parent).parts]
    absolute = [Path(name) for name in QUOTED_PATH.findall(page.shown)]
    outside += [name for name in absolute if os.path.isfile(os.path.expanduser(name))]
    refuse(page.ledger.book, {path: [_out_of_reach(path, file) for file in outside]})
    pictures = (*ON_SCREEN, *IN_PRINT)
    files += [x for x in named_by(page).values() if x.suffix.lower() not in pictures]
    return {file.relative_to(path.parent).as_posix(): file for file in sorted(files)}


def named_by(page: Page) -> dict[str, Path]:
    """The images and other files that its text names."""
    folder, files = page.path.parent, page.ledger.files
    found = [file for file in sorted(files) if file.is_file() and file.is_relative_to(folder)]
    return {file.relative_to(folder).as_posix(): file for file in found}


def _names(text: str, file: Path) -> bool:
    if file.suffix == ".py":
        return bool(re.search(rf"(?m)^\s*(from|import) .*\b{re.escape(file.stem)}\b", text))
    return file.name in text


def _out_of_reach(page: Path, file: Path) -> Fault:
    lines = enumerate(page_text(page).splitlines(), start=1)
    return Fault(
        next((number for number, line in lines if _names(line, file)), 1),
        f"Readers would not get {file.name}, which the code reads from outside this page's "
        f'folder. Move it to {page.parent.name}/data/, and read it as "data/{file.name}".',
    )

"""Bring the site up to date, with warnings as errors: python -m booktools.build."""

import gc
import os
import sys
from pathlib import Path
from typing import Any

from . import ROOT
from .chapters import Contents, check_settings
from .live import libraries
from .numbers.report import text_holds
from .repository import find_repository
from .runs.store import run_all, settled
from .site.dropped import list_mentions
from .site.incremental import Memory
from .site.map import update_map


def build(book: Path) -> bool:
    """Run the pages of `book` that need it, and write _build/html. Say whether all went well."""
    book = book.resolve()
    check_settings(book)
    find_repository(book)  # a bad address should not wait for the pages to run
    update_map(book)
    contents = Contents(book / "_toc.yml")
    runs = run_all(contents.files)
    for line in list_mentions(book):  # early, so that it buries no error
        print(line)
    with settled(runs):
        written = write_site(book, Memory(book, contents.pages, runs))
    return text_holds(book, runs) and written


def write_site(book: Path, memory: Memory) -> bool:
    if memory.was_clean and not memory.changed:
        return True
    memory.begin()
    # The PDF would be out of date, and every page links to it. A warning may come from any page.
    pdf = book / "_build/html/macrobook.pdf"
    every_page = pdf.exists() or not memory.was_clean
    pdf.unlink(missing_ok=True)
    jobs = min(os.cpu_count() or 1, 4) if every_page or len(memory.changed) > 1 else 1
    if written := run_sphinx(book, "html", jobs=jobs, force_all=every_page):
        memory.succeed()
    return written


def run_sphinx(book: Path, builder: str, **options: Any) -> bool:
    """Write _build/`builder`, and say whether that went without a warning."""
    from jupyter_book.sphinx import build_sphinx  # slow to import, and not always needed

    status = build_sphinx(
        book,
        book / "_build" / builder,
        builder=builder,
        noconfig=True,
        path_config=book / "_config.yml",
        confoverrides={
            "external_toc_path": (book / "_toc.yml").as_posix(),
            "latex_individualpages": False,
        },
        warningiserror=True,
        keep_going=True,
        **options,
    )
    return status == 0


if __name__ == "__main__":
    gc.set_threshold(500_000)  # by default, Python keeps searching Sphinx's trees for garbage
    not_live = libraries.prepare()
    built = build(ROOT)
    gc.freeze()  # and would do so once more on its way out
    if not_live:
        print("\nThe site has no Run buttons.", *not_live, sep="\n")
    if not built:
        sys.exit("The book did not build cleanly. The messages above say why.")
    print("The book is in _build/html. To read it: make serve")

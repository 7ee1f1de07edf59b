"""Read _toc.yml, and say in plain words what is wrong with it."""

import re
from pathlib import Path
from string import ascii_uppercase
from typing import Any

from sphinx_external_toc.parsing import MalformedError, parse_toc_data

from .mistakes import Mistake, read_yaml

FILE_LINE = r"""- +file: *["']?(chapters/[\w-]+)"""
BIBLIOGRAPHY = "chapters/bibliography"


class Contents:
    """A table of contents. Pages are named as it names them, such as "chapters/05-impcs"."""

    def __init__(self, toc: Path) -> None:
        listing, text = read_yaml(toc), toc.read_text(encoding="utf-8")
        _check_form(listing, text)
        self.parts: list[tuple[str, list[str]]] = [
            (str(part["caption"]), [page["file"].removesuffix(".md") for page in part["chapters"]])
            for part in listing["parts"]
        ]
        root = listing["root"].removesuffix(".md")
        self.pages = [root, *(page for _, pages in self.parts for page in pages)]
        self.files = [toc.parent / f"{page}.md" for page in self.pages]
        # An instructor drops a page by commenting out its line.
        self.dropped = set(re.findall(rf"(?m)^\s*#[#\s]*{FILE_LINE}", text)) - set(self.pages)
        self._check_files(toc.parent)

    def labels(self) -> dict[str, str]:
        """Number the chapters by their file names, and letter the appendices in order."""
        labels = {}
        for caption, pages in self.parts:
            letters = iter(ascii_uppercase)
            for page in pages:
                if number := chapter_number(page):
                    labels[page] = number
                elif caption == "Appendices" and page != BIBLIOGRAPHY:
                    labels[page] = next(letters)
        return labels

    def _check_files(self, book: Path) -> None:
        files = {f"chapters/{file.stem}" for file in book.glob("chapters/[!_.]*.md")}
        if BIBLIOGRAPHY in (files | self.dropped) - set(self.pages):
            raise Mistake(
                "_toc.yml leaves out the bibliography, to which the chapters' citations lead. "
                f'Keep the line "- file: {BIBLIOGRAPHY}" in the last part, with no # before it.'
            )
        for page in self.pages:
            if not (book / f"{page}.md").is_file():
                remedy = "put a # before its line to drop the page"
                if page in (self.pages[0], BIBLIOGRAPHY):
                    remedy = f"restore the file: git restore {page}.md"
                raise Mistake(
                    f"_toc.yml lists {page}, but there is no file {page}.md. "
                    f"Correct the name, or {remedy}"
                )
        if unlisted := sorted(files - self.dropped - set(self.pages)):
            lines = "".join(f"\n      - file: {page}" for page in unlisted)
            raise Mistake(
                "Each page needs a line in _toc.yml. Add what is missing below to a part. To leave "
                f"a page out of the book, add its line all the same, with a # before it.{lines}"
            )


def chapter_number(page: str) -> str:
    """The number that a page's file name starts with, or else nothing."""
    digits = re.match(r"\d+", Path(page).name)
    return str(int(digits[0])) if digits else ""


def plain_name(page: str) -> str:
    """What a link with no words of its own says, once its page is dropped."""
    return f"Chapter {number}" if (number := chapter_number(page)) else Path(page).stem


def _check_form(listing: dict[str, Any], text: str) -> None:
    if not isinstance(listing.get("root"), str):
        raise Mistake(
            '_toc.yml names no front page, and the book needs one. Keep the line "root: '
            'chapters/index", with no # before it, and rewrite that page if you wish.'
        )
    parts = listing.get("parts")
    # Of two "chapters:" lines under one caption, YAML would silently keep only the second.
    lists = re.findall(r"(?m)^[ -]*chapters:", text)
    captioned = isinstance(parts, list) and all(
        isinstance(part, dict) and "caption" in part for part in parts
    )
    if not parts or not captioned or len(lists) > len(parts):
        raise Mistake(
            '_toc.yml needs "parts:", and in each part a "- caption:" line and then a "chapters:" '
            "line. To drop a part, put a # before every one of its lines."
        )
    for part in parts:
        if not (pages := part.get("chapters")):
            raise Mistake(
                f'In _toc.yml, the part "{part["caption"]}" has no chapters left. Put a # before '
                'its "- caption:", "numbered:" and "chapters:" lines too, or keep a chapter.'
            )
        if not isinstance(pages, list) or not all(map(_is_page, pages)):
            raise Mistake(
                f'In _toc.yml, the part "{part["caption"]}" has a line that names no page. '
                'Give each the form "- file: chapters/05-impcs".'
            )
        for page in pages:
            if "sections" in page or Path(page["file"]).parent != Path("chapters"):
                raise Mistake(
                    f"In _toc.yml, {page['file']} has sections or is not directly in chapters/, "
                    "which only the site could show. Keep each page in chapters/, with a line of "
                    'its own in a part, such as "- file: chapters/05-impcs".'
                )
    try:
        parse_toc_data(listing)  # Sphinx would find the same faults, and show a traceback
    except (MalformedError, TypeError) as error:
        raise Mistake(f"_toc.yml has a fault: {error}. Correct or remove that line.") from None


def _is_page(entry: Any) -> bool:
    return isinstance(entry, dict) and isinstance(entry.get("file"), str)

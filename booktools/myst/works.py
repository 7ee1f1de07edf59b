"""The works that the book cites."""

import codecs
import re
from pathlib import Path
from typing import Any, NamedTuple

import latexcodec  # noqa: F401 (it registers "ulatex")
from pybtex.backends.plaintext import Backend
from pybtex.database import parse_string
from pybtex.exceptions import PybtexError
from pybtex.plugin import register_plugin
from pybtex.style import FormattedEntry
from pybtex.style.formatting.plain import Style

from ..chapters import read_config
from ..kept import remembered
from ..mistakes import Mistake, read_text


class Work(NamedTuple):
    number: str
    text: str  # the full reference
    surnames: list[str]  # of its authors, or else of its editors, or else its title
    styled: Any = None  # the full reference, with its italics and links


def bibliography(book: Path) -> dict[str, Work]:
    """Each key's work, in the order of the site's bibliography."""
    bibtex = "\n".join(read_text(book / name) for name in read_config(book)["bibtex_bibfiles"])

    def parse() -> dict[str, Work]:
        works = parse_string(bibtex, "bibtex")
        return {
            x.key: Work(x.label, x.text.render(Backend()), _surnames(works.entries[x.key]), x.text)
            for x in Style().format_bibliography(works)
        }

    try:
        return remembered(book / "chapters/bibliography.md", "works", bibtex, parse)
    except PybtexError as error:
        raise Mistake(f"The .bib file has a fault: {error}. Correct that entry.") from None


def share_with_sphinx(book: Path) -> None:
    """It would format every reference twice at each build, which takes half a second."""
    works = bibliography(book)

    class Kept(Style):
        def format_entry(self, label: str, entry: Any, bib_data: Any = None) -> FormattedEntry:
            return FormattedEntry(entry.key, works[entry.key].styled, label)

    register_plugin("pybtex.style.formatting", "plain", Kept, force=True)
    # At each citation, it would search every installed package for this.
    register_plugin("pybtex.backends", "plaintext", Backend, force=True)


def _surnames(entry: Any) -> list[str]:
    people = entry.persons.get("author") or entry.persons.get("editor") or []
    names = [" ".join(x.prelast_names + x.last_names) for x in people]
    decode: Any = codecs.getdecoder("ulatex")  # from text, where most codecs take bytes
    title = entry.fields.get("title", entry.key)
    return [re.sub("[{}]", "", decode(x)[0]) for x in names or [title]]

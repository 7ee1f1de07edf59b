"""Read the book's source: which pages it has, how they are numbered, and their cells."""

import re
from pathlib import Path
from typing import Any

from .contents import Contents
from .mistakes import YAML_ADVICE, Mistake, read_text, read_yaml
from .numbers.markers import unmarked
from .withhold import SETTING, chosen, without_solutions

CODE_CELL = re.compile(r"(?m)^`{3,}\{code-cell\}")
LOADS = re.compile(r"\bload[\"']? *:")  # the option that takes a cell's code from another file


def read_config(book: Path) -> dict[str, Any]:
    return read_yaml(book / "_config.yml")


def withheld(book: Path) -> set[str]:
    """The names of the pages whose solutions readers may not have, such as "08-fiscal-policy"."""
    if not (book / "_config.yml").exists() or not (setting := read_config(book).get(SETTING)):
        return set()
    contents = Contents(book / "_toc.yml")
    return chosen(setting, [Path(page).name for page in (*contents.pages, *contents.dropped)])


def is_withheld(page: Path) -> bool:
    return page.stem in withheld(page.absolute().parent.parent)


def check_settings(book: Path) -> None:
    """Stop at a mistake in the settings, or an unreadable page, before anything slow begins."""
    for page in Contents(book / "_toc.yml").files:
        read_text(page)
    read_config(book)
    withheld(book)


def whole_text(page: Path) -> str:
    """A page's MyST with all its solutions, for its tests and for those who mark it."""
    return unmarked(read_text(page))


def page_text(page: Path) -> str:
    """A page's MyST as readers may have it, line for line. Every edition is made from this."""
    text = whole_text(page)
    return without_solutions(text, f"chapters/{page.name}") if is_withheld(page) else text


def as_notebook(text: str, page: Path) -> Any:
    """Read MyST as the site does.

    Each cell is given the `line` of its opening fence, and the `first_line` of its source.
    """
    from myst_nb.core.read import read_myst_markdown_notebook  # slow to import

    try:
        notebook = read_myst_markdown_notebook(text, add_source_map=True, path=page)
    except Exception as error:  # from YAML, from nbformat's schema, or of MyST-NB's private kinds
        raise Mistake(
            f"{page.name} has a header or a cell's options that cannot be read. "
            f"{getattr(error, 'message', error)}\nWrite tags as a list, such as [hide-input]. "
            f"{YAML_ADVICE}"
        ) from None
    lines = text.splitlines()
    for cell, line in zip(notebook.cells, notebook.metadata.source_map, strict=True):
        opening = cell.source.partition("\n")[0].strip()
        found = (index + 1 for index in range(line, len(lines)) if lines[index].strip() == opening)
        cell.line, cell.first_line = line, next(found, line)
        options = cell.metadata.get("mystnb", {})
        if not isinstance(options, dict) or not all(
            isinstance(options.get(group, {}), dict) for group in ("figure", "image")
        ):
            raise Mistake(
                f"{page.name}:{line}: Indent figure: and image: under mystnb:, and their "
                "caption:, name: and alt: one step further."
            )
    return notebook


def code_cells(notebook: Any) -> list[Any]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def tags_of(cell: Any) -> set[str]:
    return {tag.replace("_", "-") for tag in cell.metadata.get("tags", [])}


def option_of(cell: Any, group: str, name: str) -> str:
    """Such as a figure's caption, or an image's alt text."""
    return str(cell.metadata.get("mystnb", {}).get(group, {}).get(name) or "")


def has_code(page: Path) -> bool:
    return page.is_file() and bool(CODE_CELL.search(read_text(page)))

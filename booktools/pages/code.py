"""A page's code as readers get it, and what that code needs."""

import ast
import builtins
import re
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from ..chapters import tags_of
from ..live.kernel import needs
from ..myst.ledger import Fault


def libraries_in(code: str, folder: Path) -> dict[str, int]:
    """Each library that `code` imports, with its line. The modules in `folder` are looked into."""
    found: dict[str, int] = {}
    seen = set()
    waiting = list(_imports(code))
    for name, line in waiting:
        own = [*folder.glob(f"{name}.py"), *folder.glob(f"{name}/**/*.py")]
        if not own:
            found.setdefault(name, line)
        elif name not in seen:
            seen.add(name)
            for file in own:
                waiting += [(x, line) for x, _ in _imports(file.read_text(encoding="utf-8"))]
    return {name: line for name, line in found.items() if name not in sys.stdlib_module_names}


def _imports(code: str) -> Iterator[tuple[str, int]]:
    try:
        tree = ast.parse(re.sub(r"(?m)^([ \t]*)[%!](?=\w|%).*", r"\1pass", code))  # IPython's
    except SyntaxError:
        return
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from ((alias.name.split(".")[0], node.lineno) for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module.split(".")[0], node.lineno


def names_in(cell: Any) -> needs.Names:
    return needs.names_in(without_quoted(cell.source))


def needs_of_removed(cells: list[Any], tag: str) -> Iterator[Fault]:
    """Find a cell that uses a name which only cells with `tag` set."""
    hidden: dict[str, int] = {}
    shown = [x for x in cells if not tags_of(x) & {tag, "remove-cell"}]
    known = {name for cell in shown for name in names_in(cell).sets} | set(dir(builtins))
    for cell in cells:
        if tag in tags_of(cell):
            hidden |= dict.fromkeys(names_in(cell).sets - known, cell.first_line)
        elif cell in shown and (names := names_in(cell).reads & set(hidden)):
            yield Fault(
                cell.first_line,
                f"This cell needs {min(names)} from the cell at line {hidden[min(names)]}, which "
                f"readers cannot run because it is tagged {tag}. Tag it hide-input or hide-cell.",
            )
            return


@cache
def without_quoted(code: str) -> str:
    """Remove the quoted() checks and their import, since a reader may change any parameter."""
    try:
        tree = ast.parse(code)
    except SyntaxError:  # IPython's own syntax
        return code
    for check, needs_pass in reversed(list(_checks(tree))):
        code = without_statement(code, check, needs_pass)
    return re.sub(r"(?s)(from macrobook\.display import [\w\s,(]*?)quoted,\s*", r"\1", code).strip()


def without_statement(code: str, statement: ast.stmt, needs_pass: bool) -> str:
    """One that shares a line leaves `pass` in any case. Of several, take out the last first."""
    lines = code.encode().split(b"\n")  # ast counts columns in bytes
    first, last = statement.lineno - 1, (statement.end_lineno or statement.lineno) - 1
    before, after = lines[first][: statement.col_offset], lines[last][statement.end_col_offset :]
    shares_a_line = before.strip() or after.partition(b"#")[0].strip()
    lines[first : last + 1] = [before + b"pass" + after] if needs_pass or shares_a_line else []
    return b"\n".join(lines).decode()


def _checks(node: ast.AST) -> Iterator[tuple[ast.stmt, bool]]:
    """In order, each with whether its block would be empty without it."""
    for _, value in ast.iter_fields(node):
        block = [x for x in value if isinstance(x, ast.AST)] if isinstance(value, list) else []
        checks = [x for x in block if isinstance(x, ast.stmt) and _only_checks(x)]
        for child in block:
            if isinstance(child, ast.stmt) and child in checks:
                emptied = checks == block and not isinstance(node, ast.Module)
                yield child, emptied and child is block[0]
            else:
                yield from _checks(child)


def _only_checks(statement: ast.stmt) -> bool:
    if isinstance(statement, ast.For | ast.If):
        return all(map(_only_checks, statement.body + statement.orelse))
    return isinstance(statement, ast.Expr) and ast.unparse(statement).startswith("quoted(")

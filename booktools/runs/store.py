"""Keep each page's run in _build/runs, with a fingerprint of all that went into it.

The fingerprint covers the page's code but not its words, the pins and the installed libraries,
and each other file that the code read or imported, as the package's are.
"""

import json
import os
import site
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .. import ROOT
from ..chapters import LOADS, as_notebook, code_cells, has_code, read_config
from ..kept import fingerprint, read_record, remembered, state_of, write_at_once
from ..mistakes import Mistake

ACTING_TAGS = {"raises-exception", "skip-execution"}
_settled: dict[Path, "Run"] = {}


@dataclass(frozen=True)
class Run:
    page: Path
    cells: list[Any]  # the code cells, each with the `line` of its fence
    record: dict[str, Any]

    @property
    def error(self) -> str:
        return self.record["error"]

    @property
    def notes(self) -> list[list[Any]]:
        """For each cell, what `quoted`, its failed asserts and `answer` recorded."""
        return self.record["notes"]

    @property
    def outputs(self) -> dict[int, list[Any]]:
        """Each cell's outputs, by its line."""
        stored = json.loads(_file(self.page, self.record["id"]).read_text(encoding="utf-8"))
        return {cell.line: outputs for cell, outputs in zip(self.cells, stored, strict=True)}

    @property
    def data(self) -> list[Path]:
        """The book's files that the code read, other than the package's."""
        book, names = self.page.parent.parent, self.record["inputs"]
        tools = tuple(f"{book / name}{os.sep}" for name in ("macrobook", "booktools", "_build"))
        files = (os.path.normpath(os.path.join(self.page.parent, name)) for name in names)
        own = (
            Path(x) for x in files if x.startswith(f"{book}{os.sep}") and not x.startswith(tools)
        )
        return list(filter(Path.is_file, own))


def run_of(page: Path) -> Run:
    """The run of a whole page, solutions included. It is made now if the kept one is stale."""
    page = page.resolve()
    return _settled.get(page) or _kept(page) or _run(page)


@contextmanager
def settled(runs: list[Run]) -> Iterator[None]:
    """Take these runs as current, since one build asks for each several times."""
    _settled.update({run.page: run for run in runs})
    try:
        yield
    finally:
        _settled.clear()


def run_all(pages: list[Path]) -> list[Run]:
    """Bring the runs up to date, side by side. A page that failed is tried again."""
    kept = {page: _kept(page) for page in map(Path.resolve, pages) if has_code(page)}
    waiting = [page for page, run in kept.items() if run is None or run.error]
    waiting.sort(key=lambda page: -_record(page).get("seconds", 0))  # the slowest first
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:
        made = dict(zip(waiting, pool.map(_run, waiting), strict=True))
    return [run for run in (kept | made).values() if run]


def run_to_the_end(pages: list[Path]) -> list[Run]:
    """For an edition that has no way to show an error."""
    runs = run_all(pages)
    if errors := [f"{run.page.name} stopped. {run.error}" for run in runs if run.error]:
        raise Mistake("\n".join(errors))
    return runs


def libraries() -> str:
    """Changes with the pins, and with what is in fact installed."""
    folders = [*site.getsitepackages(), site.getusersitepackages()]
    installed = sorted(x.name for folder in folders for x in Path(folder).glob("*.dist-info"))
    return fingerprint(sys.version, installed, state_of(ROOT / "requirements.txt"))


def _kept(page: Path) -> Run | None:
    cells, record = _code_cells(page), _record(page)
    if record.get("key") != _key(page, cells) or not _file(page, record["id"]).exists():
        return None
    unchanged = all(state_of(page.parent / x) == state for x, state in record["inputs"].items())
    return Run(page, cells, record) if unchanged else None


def _run(page: Path) -> Run:
    from .execute import execute  # slow to import, and seldom needed

    cells, started = _code_cells(page), time.time()
    key = _key(page, cells)
    print(f"Running {page.name}.", flush=True)
    timeout = read_config(page.parent.parent).get("execute", {}).get("timeout", 600)
    outputs, notes, paths, error = execute(cells, page.parent, timeout)
    inputs = {}
    for path in map(Path, paths):
        state = state_of(path)
        if state and path.is_file() and path.stat().st_mtime > started:
            state = "changed while the page ran"
        # With relative names, a book that is moved or copied keeps its runs and sees its own files.
        is_own = path.is_relative_to(ROOT if page.is_relative_to(ROOT) else page.parent.parent)
        inputs[os.path.relpath(path, page.parent) if is_own else str(path)] = state
    record: dict[str, Any] = {"key": key, "id": fingerprint(outputs, notes, error)}
    record |= {"inputs": inputs, "notes": notes, "error": error, "seconds": time.time() - started}
    write_at_once(_file(page, record["id"]), json.dumps(outputs).encode())
    write_at_once(_file(page, "record"), json.dumps(record).encode())
    for old in _file(page, "record").parent.glob("*.json"):
        if old.stem not in ("record", record["id"]):
            old.unlink(missing_ok=True)
    return Run(page, cells, record)


def _key(page: Path, cells: list[Any]) -> str:
    code = [(x.source, sorted(ACTING_TAGS & set(x.metadata.get("tags", [])))) for x in cells]
    runner = [state_of(Path(__file__).with_name(name)) for name in ("execute.py", "kernel.py")]
    tools = os.path.relpath(ROOT, page) if ROOT.drive == page.drive else ROOT
    return fingerprint(code, runner, libraries(), tools)


def _code_cells(page: Path) -> list[Any]:
    text = page.read_text(encoding="utf-8")
    return remembered(
        page,
        "cells",
        text,
        lambda: code_cells(as_notebook(text, page)),
        lambda _: not LOADS.search(text),
    )


def _file(page: Path, name: str) -> Path:
    return page.parent.parent / f"_build/runs/{page.stem}/{name}.json"


def _record(page: Path) -> dict[str, Any]:
    return read_record(_file(page, "record"))

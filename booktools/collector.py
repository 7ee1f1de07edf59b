"""A pytest collector that runs a MyST page with nbval, and holds it to the book's rules."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import nbval.kernel
import pytest
from jupyter_client.manager import KernelManager
from nbval.kernel import CURRENT_ENV_KERNEL_NAME, RunningKernel
from nbval.plugin import IPyNbCell, IPyNbFile

from macrobook.display._answer import ANSWER

from .chapters import as_notebook, code_cells, has_code, option_of, tags_of
from .exercises.keys import make_key
from .mistakes import Mistake
from .numbers.findings import STALE, Comparison, Finding, stale_is_allowed
from .runs.address import address
from .runs.execute import notes_in, prelude
from .runs.kernel import NOTE

MEMORY_LIMIT = 600  # MB for a page, so that it runs on a teaching hub that allows 1 GB
LABEL = r":label: *(\S+)"

# nbval has no setting for this.
vars(nbval.kernel)["KernelManager"] = lambda **options: KernelManager(**options, **address())


class Chapter(IPyNbFile):
    """One page, whose code cells run in order in one kernel."""

    def collect(self) -> Iterator[pytest.Item]:
        if not has_code(self.path):
            return
        self.text = self.path.read_text(encoding="utf-8")
        try:
            self.cells = code_cells(as_notebook(self.text, self.path))
        except Mistake as mistake:
            raise self.CollectError(str(mistake)) from None
        for index, cell in enumerate(self.cells):
            options = defaultdict(bool, check_exception="raises-exception" in tags_of(cell))
            yield Cell.from_parent(
                self, name=f"Cell {index}", cell_num=index, cell=cell, options=options
            )
        yield Numbers.from_parent(self, name="Numbers")

    def setup(self) -> None:
        self.kernel = RunningKernel(
            CURRENT_ENV_KERNEL_NAME, cwd=str(self.path.parent), startup_timeout=180
        )
        started = self.kernel.execute_cell_input(prelude("take_notes", self.cells))
        self.kernel.await_reply(started, timeout=180)
        self.peak = 0.0
        self.comparison = Comparison(self.text, self.cells, [[] for _ in self.cells])

    def objections(self, findings: Iterable[Finding]) -> list[str]:
        allowed = STALE if stale_is_allowed() else None
        return [x.describe(self.path.name) for x in sorted(set(findings)) if x.kind != allowed]


class Cell(IPyNbCell):
    """A code cell. It fails on an error, a warning or a breach of the book's rules."""

    def runtest(self) -> None:
        self.output_timeout = 60  # nbval's five seconds are too few on a busy machine
        super().runtest()
        page = self.parent
        page.comparison.notes[self.cell_num] = notes_in(self.test_outputs)
        found = page.objections(page.comparison.of_cell(self.cell_num))
        found += faults(self.cell, self.test_outputs, page.text)
        before, page.peak = page.peak, peak_memory(page.kernel)
        if before <= MEMORY_LIMIT < page.peak:
            found.append(
                f"By the end of this cell the page has needed {page.peak:.0f} MB, and the "
                f"limit is {MEMORY_LIMIT}. Use a smaller grid or horizon, or keep fewer models."
            )
        if found:
            self.raise_cell_error("\n".join(found))


class Numbers(pytest.Item):
    """The marked numbers in the text, against the values that the cells have given them."""

    parent: Any

    def runtest(self) -> None:
        if found := self.parent.objections(self.parent.comparison.of_markers()):
            advice = "If the code is right, run: make numbers"
            pytest.fail("\n".join([*found, advice]), pytrace=False)


def peak_memory(kernel: RunningKernel) -> float:
    """The most megabytes that the kernel has held at once. Only Linux says: elsewhere, 0."""
    # Not ru_maxrss, which starts from the peak of the process that launched the kernel.
    status = Path(f"/proc/{kernel.km.provisioner.pid}/status")
    peak = re.search(r"VmHWM:\s*(\d+) kB", status.read_text()) if status.exists() else None
    return int(peak[1]) * 1024 / 1e6 if peak else 0.0


def faults(cell: Any, outputs: list[Any], page_text: str) -> Iterator[str]:
    """Yield what is wrong with the outputs of a cell that ran without error."""
    for output in outputs:
        data = output.get("data", {})
        if output.get("name") == "stderr":
            yield f"The cell wrote a warning:\n{output['text']}"
        if ANSWER in data:
            try:
                make_key([data[ANSWER]], dict.fromkeys(re.findall(LABEL, page_text), ""))
            except Mistake as error:
                yield str(error)
    shown = [output["data"] for output in outputs if "image/png" in output.get("data", {})]
    if not shown or {"remove-cell", "remove-output"} & tags_of(cell):
        return
    if not option_of(cell, "figure", "caption"):
        yield "The figure has no caption (mystnb: figure: caption)."
    if "text/html" not in shown[0] and not option_of(cell, "image", "alt"):  # sliders bring theirs
        yield "The figure has no alt text (mystnb: image: alt)."
    if len(outputs) - sum(NOTE in o.get("data", {}) or "data" not in o for o in outputs) > 1:
        yield "A figure must be its cell's only display, or its caption is repeated."

"""Run a restored notebook, so that one bad or misplaced cell costs no other answer its mark."""

import copy
from typing import Any

from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbgrader.preprocessors import Execute
from nbgrader.utils import has_failed

from .restore import name_of, role

SKIP = "skip-execution"
MOST_STOPPED = 3  # cells, before a notebook is given up
MOST_OUTPUTS = 200  # for one cell, since a loop that prints would fill the memory
ABSENT = ("ModuleNotFoundError", "FileNotFoundError")  # the student's machine may have had it
# Jupyter's own exit() ends the kernel a few cells later, which would then get the blame.
KEEP_KERNEL = "--IPKernelApp.exec_lines=from sys import exit, exit as quit"
# %reset would delete the functions that the tests call.
KEEP_NAMES = "--IPKernelApp.exec_lines=get_ipython().reset = lambda *args, **options: None"


class Run(Execute):
    """Leaves a list of `troubles` in the notebook's metadata: reasons to doubt a low mark."""

    def preprocess(self, nb: Any, resources: Any) -> Any:
        self.stopped: dict[str, str] = {}
        if "macrobook" not in nb.metadata:  # one of the instructor's own
            return super().preprocess(nb, resources)
        second = copy.deepcopy(nb)
        ranked = (cell for cell in second.cells if "rank" in cell.metadata)
        second.cells = sorted(ranked, key=lambda cell: cell.metadata.rank)
        self.run(nb, resources)
        if _failures(nb) and _code(second) != _code(nb):
            self.run(second, resources)
            nb = min(nb, second, key=lambda x: (_failures(x), len(_troubles(x))))
        troubles = [*self.stopped.values(), *_troubles(nb)]
        nb.metadata.macrobook["troubles"] = list(dict.fromkeys(troubles))[:3]
        return nb, resources

    def run(self, nb: Any, resources: Any) -> None:
        while True:
            for cell in nb.cells:
                if cell.id in self.stopped:
                    cell.metadata.tags = [SKIP]
            try:
                super().preprocess(nb, resources)
                return
            except (DeadKernelError, CellTimeoutError):
                # A skipped test would get its points.
                if role(self.running).get("locked") or len(self.stopped) >= MOST_STOPPED:
                    raise RuntimeError(
                        "its code stops Python. Open it, and mark it by hand"
                    ) from None
                self.stopped[self.running.id] = "a cell stopped Python, and was left out"

    def create_kernel_manager(self) -> Any:
        self.extra_arguments: list[str] = [*self.extra_arguments, KEEP_KERNEL, KEEP_NAMES]
        return super().create_kernel_manager()

    def preprocess_cell(self, cell: Any, resources: Any, index: int) -> Any:
        self.running = cell
        result = super().preprocess_cell(cell, resources, index)
        timed_out = any(x.get("ename") == "CellTimeoutError" for x in cell.get("outputs", []))
        if timed_out and not role(cell).get("locked"):
            self.stopped[cell.get("id")] = f"a cell was stopped after {self.timeout} seconds"
        return result

    def output(self, outs: list[Any], msg: Any, display_id: Any, cell_index: int) -> Any:
        if len(outs) < MOST_OUTPUTS or msg["msg_type"] == "error":
            return super().output(outs, msg, display_id, cell_index)


def _code(notebook: Any) -> list[str]:
    return [cell.source for cell in notebook.cells if cell.cell_type == "code"]


def _failures(notebook: Any) -> int:
    tests = (x for x in notebook.cells if role(x).get("grade") and role(x).get("locked"))
    return sum(map(has_failed, tests))


def _troubles(notebook: Any) -> list[str]:
    troubles = []
    for cell in notebook.cells:
        is_chapters = role(cell).get("locked") and not role(cell).get("grade")
        # A name may come from a cell that is now lower down, or gone.
        doubts = (*ABSENT, "NameError") if name_of(cell).startswith("answer_") else ABSENT
        for error in (x for x in cell.get("outputs", []) if x.output_type == "error"):
            if is_chapters and "raises-exception" not in cell.metadata.get("tags", []):
                troubles.append(f"one of the chapter's cells failed ({error.ename})")
            elif error.ename in doubts:
                troubles.append(f"a cell failed ({error.evalue:.80})")
    return troubles

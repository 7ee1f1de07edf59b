"""Run a page's cells in a new kernel."""

import ast
import contextlib
import os
import re
import sys
from pathlib import Path
from typing import Any, NamedTuple

import zmq
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat.v4 import new_code_cell, new_notebook

from macrobook.display._answer import ANSWER
from macrobook.display._svg import FRAMES, SVG, drawings_in

from ..numbers.claims import claims_in
from . import kernel
from .address import address
from .kernel import NOTE


class Executed(NamedTuple):
    outputs: list[list[Any]]
    notes: list[list[Any]]
    paths: list[str]  # that the code read
    error: str


class OwnPython(KernelSpecManager):
    """The book's environment, whatever kernels the user has and whatever the PATH says."""

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        return KernelSpec(
            argv=[sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"],
            metadata={"supported_encryption": ["curve"]},
        )


def prelude(function: str, cells: list[Any], *more: Any) -> str:
    """Code that calls one of kernel.py's functions. booktools is not installed, so by its path."""
    claims = [claim.code for claim in claims_in(cells)]
    return f"__import__('runpy').run_path({kernel.__file__!r})[{function!r}](*{[claims, *more]!r})"


def named_files(cells: list[Any]) -> list[str]:
    """Python does not see a compiled library open a file, or a look for one that is absent."""
    texts: list[Any] = []
    for cell in cells:
        with contextlib.suppress(SyntaxError, ValueError):
            texts += [x.value for x in ast.walk(ast.parse(cell.source)) if type(x) is ast.Constant]
    like_a_file = re.compile(r"[\w ./-]{1,200}\.[A-Za-z]\w{0,9}")
    return ["matplotlibrc", *(x for x in texts if isinstance(x, str) and like_a_file.fullmatch(x))]


def execute(cells: list[Any], folder: Path, timeout: int) -> Executed:
    copies = [new_code_cell(cell.source, metadata=cell.metadata) for cell in cells]
    first, last = (
        new_code_cell(prelude("install", cells, named_files(cells))),
        new_code_cell("_report_inputs()"),
    )
    manager = AsyncKernelManager(kernel_spec_manager=OwnPython(), **address())
    if zmq.has("curve"):  # over TCP, a kernel warns unless its messages are encrypted
        manager.transport_encryption = "auto"
    notebook = new_notebook(cells=[first, *copies, last])
    client = NotebookClient(
        notebook, manager, timeout=timeout, startup_timeout=180, record_timing=False
    )
    # Pages run side by side, and small matrices gain nothing from threads.
    environment = {"OPENBLAS_NUM_THREADS": "1"} | os.environ
    error = ""
    try:
        client.execute(cwd=str(folder), env=environment, cleanup_kc=True)
    except (CellExecutionError, CellTimeoutError, DeadKernelError) as failure:
        error = re.sub(r"\x1b\[[\d;]*m", "", f"{failure}") or type(failure).__name__
    outputs = [[x for x in cell.outputs if NOTE not in x.get("data", {})] for cell in copies]
    for figure in (x for shown in outputs for x in shown if SVG in x.get("data", {})):
        # MyST-NB would refuse a form that it does not know.
        figure.metadata.svg = {"frames": drawings_in(figure.data), "opening": figure.data.pop(SVG)}
        figure.data.pop(FRAMES, None)
    paths = [path for note in notes_in(last.outputs) for path in note["paths"]]
    return Executed(outputs, [notes_in(cell.outputs) for cell in copies], paths, error)


def notes_in(outputs: list[Any]) -> list[Any]:
    bundles = [output.get("data", {}) for output in outputs]
    answers = [{"kind": "answer", "answer": x[ANSWER]} for x in bundles if ANSWER in x]
    return [bundle[NOTE] for bundle in bundles if NOTE in bundle] + answers

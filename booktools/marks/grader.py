"""nbgrader, with a course's settings and the book's plugin."""

import shutil
from pathlib import Path

from nbgrader.apps import NbGraderAPI
from traitlets.config.loader import PyFileConfigLoader

CONFIG = """\
# nbgrader's settings. `make assignments` writes this file once, so you may change it.
import os
import secrets
import sys
import warnings
from pathlib import Path

# nbgrader runs the program alembic, which is beside Python but may not be on the PATH.
os.environ["PATH"] += os.pathsep + str(Path(sys.executable).parent)
warnings.filterwarnings("ignore", "Object of type .* not in session")  # harmless, from SQLAlchemy

c = get_config()  # noqa: F821
here = Path(__file__).resolve().parent
c.CourseDirectory.root = str(here)
c.CourseDirectory.course_id = "macrobook"
c.Exchange.root = str(here / "exchange")  # on a JupyterHub, name the folder that students share

# nbgrader's own stub raises an error, at which "Run All" would stop.
c.ClearSolutions.code_stub = {"python": ""}
c.ClearSolutions.text_stub = "*Double-click here to write your answer.*"

if os.name != "nt":  # another program can take a TCP port while the kernel is starting
    c.KernelManager.transport = "ipc"
    c.KernelManager.ip = f"/tmp/kernel-{secrets.token_hex(8)}"

c.Execute.timeout = 300  # seconds for each cell
# No answer depends on a slider, and drawing them is the slowest part of many chapters.
c.Execute.extra_arguments = [
    "--HistoryManager.hist_file=:memory:",
    "--IPKernelApp.exec_lines=import os; os.environ.setdefault('OPENBLAS_NUM_THREADS', '1')",
    "--IPKernelApp.exec_lines=import macrobook.display",
    "--IPKernelApp.exec_lines=macrobook.display.slider = lambda *args, **options: None",
    "--IPKernelApp.exec_lines=del os, macrobook",
]
"""
PLUGIN = """
# Marks a notebook whatever its name and whichever cells were moved, and quotes the exported marks.
import os, sys

sys.path.append(os.path.dirname(os.path.abspath(__file__)))
import macrobook_plugin

macrobook_plugin.install(get_config())
"""


def open_course(course: Path) -> NbGraderAPI:
    if not (config := course / "nbgrader_config.py").exists():
        for folder in ("submitted", "exchange"):
            (course / folder).mkdir(parents=True)
        config.write_text(CONFIG, encoding="utf-8")
        (course / ".gitignore").write_text("# Answers and marks stay out of the repository.\n*\n")
    caches = shutil.ignore_patterns("__pycache__")
    plugin = Path(__file__).with_name("plugin")
    shutil.copytree(plugin, course / "macrobook_plugin", ignore=caches, dirs_exist_ok=True)
    if b"macrobook_plugin" not in config.read_bytes():
        with config.open("a", encoding="utf-8") as stream:
            stream.write(PLUGIN)
    settings = PyFileConfigLoader(str(config)).load_config()
    settings.CourseDirectory.root = str(course)  # by default, wherever the command was typed
    return NbGraderAPI(config=settings)

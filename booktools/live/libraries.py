"""Python's own library and the others, each as one archive of bytecode in the cache."""

import hashlib
import json
import tempfile
from pathlib import Path

from . import runtime
from .programs import node
from .runtime import PINS, cache_folder

HERE = Path(__file__).parent
STANDARD = "python_stdlib.zip"
_RECIPE = b"".join((HERE / name).read_bytes() for name in ("pins.json", "precompile.py"))
VERSION = hashlib.sha256(_RECIPE).hexdigest()[:10]


def compiled_folder() -> Path:
    return cache_folder() / f"compiled-{VERSION}"


def is_ready() -> bool:
    return compiled_folder().is_dir() and not runtime.missing()


def prepare() -> list[str]:
    """Fetch and compile what the cache lacks. If that fails, return lines that say why."""
    if problems := runtime.fetch():
        lacking = runtime.missing()
        return [
            f"The runtime for live cells lacks {len(lacking)} files, such as {lacking[0]}.",
            *problems,
            "Try again with a network, or name a folder that holds the files in "
            "booktools/live/pins.json: make book RUNTIME=folder",
        ]
    if compiled_folder().is_dir():
        return []
    print("Compiling the libraries for live cells. This is done once, in a minute.", flush=True)
    archives = {STANDARD: [STANDARD]} | {
        f"{title}.zip": [name for name in PINS["files"] if name.split("-")[0] in library["wheels"]]
        for title, library in PINS["libraries"].items()
    }
    job = json.dumps({"lock": PINS["lock"], "archives": archives})
    try:
        with tempfile.TemporaryDirectory(dir=cache_folder()) as scratch:
            (out := Path(scratch, "out")).mkdir()
            script = str(HERE / "precompile.mjs")
            node("node", [script, str(cache_folder()), str(out), job], out.parent, cache_folder())
            out.rename(compiled_folder())
    except OSError as error:
        return [] if is_ready() else [f"The libraries for live cells did not compile: {error}"]
    return []

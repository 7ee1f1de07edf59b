"""Python's own library and the others, each as one archive of bytecode in the cache."""

import contextlib
import hashlib
import json
import tempfile
from pathlib import Path

from . import runtime
from .precompile import OURS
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
    try:
        with tempfile.TemporaryDirectory(dir=cache_folder()) as scratch:
            _compile(archives, cache_folder(), Path(scratch)).rename(compiled_folder())
    except OSError as error:
        return [] if is_ready() else [f"The libraries for live cells did not compile: {error}"]
    return []


def with_bytecode(package: bytes) -> bytes:
    """Add bytecode to the zip of our own code. Without it, the browser starts a little later."""
    with tempfile.TemporaryDirectory() as scratch, contextlib.suppress(OSError):
        (folder := Path(scratch)).joinpath(OURS).write_bytes(package)
        return (_compile({OURS: [OURS]}, folder, folder) / OURS).read_bytes()
    return package


def _compile(archives: dict[str, list[str]], sources: Path, scratch: Path) -> Path:
    (out := scratch / "out").mkdir()
    job = json.dumps({"lock": PINS["lock"], "archives": archives})
    arguments = [HERE / "precompile.mjs", cache_folder(), out, job, sources]
    node("node", list(map(str, arguments)), scratch, cache_folder())
    return out

"""Write what live cells load: the runtime, our scripts and the package.

Each folder is named by its contents, so a browser may keep a file for ever.
"""

import hashlib
import re
import shutil
import tarfile
from pathlib import Path
from typing import Any
from urllib.parse import quote

from .. import ROOT
from ..folders import zipped
from ..kept import remembered
from .libraries import STANDARD, VERSION, compiled_folder, with_bytecode
from .runtime import PINS, cache_folder

PAGE = Path(__file__).with_name("page")
# Joined in this order into one script, so a file may use what an earlier one defines.
JOINED = ("elements", "edits", "python", "results", "upload", "cell", "bar", "notebook", "page")
DATA = "data"
CORE = ("pyodide.asm.wasm", "pyodide.mjs", "pyodide.asm.mjs")
IN_BROWSER = (
    *("macrobook/**/*.py", "macrobook/display/laboratory/*.[hcj]*"),
    *("booktools/__init__.py", "booktools/*/__init__.py"),
    *("booktools/live/kernel/*.py", "booktools/exercises/check.py"),
)
# Browsers cannot import a package by its bare name, so each becomes a file's.
BARE_NAME = re.compile(r"""(?m)^((?:import|export) .* from )["']([^"']+)["']""")


class Assets:
    def __init__(self) -> None:
        self.runtime = f"runtime-{VERSION}"
        # Some hosts know no type for .mjs, and a browser then refuses to run the file.
        self.copied = {name.replace(".mjs", ".js"): cache_folder() / name for name in CORE}
        self.copied |= {file.name: file for file in compiled_folder().iterdir()}
        joined = "\n".join(_read(f"{name}.js") for name in JOINED)
        self.own = {
            "live.js": f'(() => {{\n"use strict";\n{joined}}})();\n'.encode(),
            "live.css": _read("live.css").encode(),
            "worker.js": _read("worker.js").encode(),
            "editor.js": _linked(_read("editor.js"), f"../{self.runtime}/"),
            "book.zip": _package(),
        }
        self.scripts = f"book-{_digest(b''.join(self.own.values()))}"

    def manifest(self) -> dict[str, Any]:
        """Where the files are, from the folder of the scripts."""

        def located(name: str) -> dict[str, Any]:
            return {"url": f"../{self.runtime}/{name}", "size": self.copied[name].stat().st_size}

        return {
            "runtime": f"../{self.runtime}/",
            "lock": PINS["lock"],
            "python": [located(CORE[0]), located(STANDARD)],
            "book": {"url": "book.zip", "size": len(self.own["book.zip"])},
            "libraries": [
                {"title": title, "imports": library["imports"]} | located(f"{title}.zip")
                for title, library in PINS["libraries"].items()
            ],
        }

    def write(self, folder: Path) -> None:
        """A folder that is there already is right, since its name would otherwise differ."""
        for old in folder.glob("*"):
            if old.name not in (self.scripts, self.runtime, DATA):
                shutil.rmtree(old, ignore_errors=True)
        if not (folder / self.scripts).exists():
            _write_whole(folder / self.scripts, self.own)
        if not (folder / self.runtime).exists():
            _write_whole(folder / self.runtime, self._runtime_files())

    def _runtime_files(self) -> dict[str, bytes]:
        files = {name: file.read_bytes() for name, file in self.copied.items()}
        for name, pin in PINS["files"].items():
            if pin["from"] != "npm":
                continue
            module = _file_name(pin["package"].rpartition("@")[0])
            with tarfile.open(cache_folder() / name) as archive:
                for member in archive:
                    inside, stream = member.name.partition("/")[2], archive.extractfile(member)
                    if stream and inside == pin["module"]:
                        files[f"{module}.js"] = _linked(stream.read().decode(), "./")
        return files


def write_data(folder: Path, page: str, files: dict[str, Path]) -> dict[str, Any] | None:
    """Zip a page's own files, in place of its last ones. Say where, as a manifest does."""
    shutil.rmtree(folder / DATA / page, ignore_errors=True)
    if not files:
        return None
    content = zipped({name: file.read_bytes() for name, file in files.items()})
    name = f"{_digest(content)}.zip"
    _write_whole(folder / DATA / page, {name: content})
    return {"url": f"../{DATA}/{quote(page)}/{name}", "size": len(content)}


def _write_whole(folder: Path, files: dict[str, bytes]) -> None:
    """A build that is stopped must not leave half a folder under the right name."""
    draft = folder.with_name(f"{folder.name}.part")
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir(parents=True)
    for name, content in files.items():
        (draft / name).write_bytes(content)
    draft.rename(folder)


def _read(name: str) -> str:
    return (PAGE / name).read_text(encoding="utf-8")


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:10]


def _file_name(package: str) -> str:
    return package.lstrip("@").replace("/", "-")


def _linked(module: str, folder: str) -> bytes:
    return BARE_NAME.sub(lambda m: f'{m[1]}"{folder}{_file_name(m[2])}.js"', module).encode()


def _package() -> bytes:
    files = {file for pattern in IN_BROWSER for file in ROOT.glob(pattern)}
    plain = zipped({file.relative_to(ROOT).as_posix(): file.read_bytes() for file in files})
    page = ROOT / "macrobook/__init__.py"
    return remembered(page, "bytecode", _digest(plain), lambda: with_bytecode(plain))

"""Repack the runtime's libraries as bytecode, which halves the reader's wait for a first result.

Only the browser's own Python can write its bytecode, so precompile.mjs runs this file on Pyodide.
"""

import importlib.util
import marshal
import re
import zipfile

NOT_NEEDED = re.compile(r"/$|/tests/|\.(pyi|pxd|pyx|h|a)$")
HEADER = importlib.util.MAGIC_NUMBER + b"\1" + bytes(11)  # never to be compared with its source
OURS = "book.zip"


def repack(sources: list[str], target: str) -> None:
    with zipfile.ZipFile(target, "w") as packed:
        for source in sources:
            with zipfile.ZipFile(source) as archive:
                for name in archive.namelist():
                    if NOT_NEEDED.search(name):
                        continue
                    files = {name: archive.read(name)}
                    if name.endswith(".py") and source == OURS:  # whose source readers may want
                        files[importlib.util.cache_from_source(name)] = _compiled(name, files[name])
                    elif name.endswith(".py"):
                        files = {f"{name}c": _compiled(name, files[name])}
                    for file, content in files.items():
                        packed.writestr(zipfile.ZipInfo(file), content, zipfile.ZIP_DEFLATED)


def _compiled(name: str, content: bytes) -> bytes:
    return HEADER + marshal.dumps(compile(content, name, "exec", dont_inherit=True))

"""The folded cells that start a notebook: they install, unpack the data and define `check`."""

import base64
import functools
import json
import zlib
from collections.abc import Iterable, Mapping
from importlib import metadata
from pathlib import Path

from ..exercises import check
from ..exercises.keys import Key, sealed
from ..repository import Repository
from .wheel import wheel_name

# macrobook is not on PyPI, where the bare name could fetch a stranger's package. The wheel comes
# first because it is the very version that the notebook was written from.
INSTALL = """\
# Run this cell first. It installs macrobook if it is missing.
import importlib.util
import subprocess
import sys
from pathlib import Path


def source_of(package):
    # A plain folder with a package's name can be imported too, but has no source file.
    return getattr(importlib.util.find_spec(package), "origin", None)


needed = ["macrobook", "scipy", "matplotlib", "networkx", "ipywidgets", "openpyxl"]
if not all(map(source_of, needed)):
    wheel = Path("{wheel}").resolve()
{source}
    print("Installing macrobook. This can take a minute.")
    pip = [sys.executable, "-m", "pip", "install"]
    done = subprocess.run(
        [*pip, f"macrobook[notebooks] @ {{source}}"],
        capture_output=True,
        text=True,
    )
    if done.returncode:
        raise RuntimeError(f"macrobook was not installed:\\n{{done.stderr}}")
    importlib.invalidate_caches()
    if not source_of("macrobook"):  # an earlier import took such a folder for the package
        sys.modules.pop("macrobook", None)
    print("Done. If the sliders do not show, restart Jupyter.")

found = source_of("macrobook")
if not found:
    raise RuntimeError("macrobook is installed. Restart the kernel to use it.")
if not Path(found).with_name("households").is_dir():
    raise RuntimeError(
        f"Python takes {{found}} for the book's package. Give your own "
        "'macrobook' another name, restart the kernel and run this cell again."
    )
if not Path(found).with_name("models").is_dir():
    raise RuntimeError(
        "This notebook needs a newer macrobook. Run %pip uninstall -y macrobook, "
        "restart the kernel and run this cell again."
    )"""
WHEEL_OR_REPOSITORY = """\
    online = "{archive}"
    source = wheel.as_uri() if wheel.exists() else online"""
WHEEL_ALONE = """\
    if not wheel.exists():
        raise RuntimeError(
            f"macrobook is not installed. Put {wheel.name} in {wheel.parent} "
            "and run this cell again. The file is in the zip of notebooks "
            "on the book's page 'For students'."
        )
    source = wheel.as_uri()"""
CHECK = """\
# Run this cell too. It defines check(), which tells you whether an answer is right.
{source}

check = checker("{key}", caveat=lambda: "(The check expects the book's own calibration.)")"""
WITH_PACKAGE = {"macrobook", "numpy", "scipy", "matplotlib", "mpl_toolkits", "networkx", "IPython"}
LIBRARIES = """

# This page also imports these, which pip knows by the names on the right.
libraries = {libraries}
absent = [name for module, name in libraries.items() if not importlib.util.find_spec(module)]
if absent:
    print(f"Installing {{', '.join(absent)}}.")
    command = [sys.executable, "-m", "pip", "install", *absent]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"They were not installed:\\n{{done.stderr}}")
    importlib.invalidate_caches()"""
MOST_PACKED = 1_000_000  # characters; a longer cell makes Jupyter slow
DATA = """\
# Run this cell too. It puts this page's files beside the notebook, unless they are there already.
import base64
import importlib
import zlib
from pathlib import Path

packed = {packed}
absent = [name for name in packed if not Path(name).exists()]
for name in filter(packed.get, absent):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(zlib.decompress(base64.b64decode(packed[name])))
importlib.invalidate_caches()
if too_large := [name for name in absent if not packed[name]]:
    raise FileNotFoundError(
        f"This notebook needs {{', '.join(too_large)}} in {{Path.cwd()}}. Take what is missing "
        "from the zip of notebooks on the book's page 'For students'."
    )"""


def checker_source() -> str:
    """check.py, without its docstring."""
    return Path(check.__file__).read_text(encoding="utf-8").partition("\n\n")[2]


def check_cell(key: Key) -> str:
    return CHECK.format(source=checker_source(), key=sealed(key))


def setup_cells(
    repository: Repository | None, imported: Iterable[str], data: Mapping[str, Path]
) -> list[str]:
    return [install_cell(wheel_name(), repository, imported), *([data_cell(data)] if data else [])]


def install_cell(wheel: str, repository: Repository | None, imported: Iterable[str] = ()) -> str:
    source = WHEEL_OR_REPOSITORY.format(archive=repository.archive) if repository else WHEEL_ALONE
    names = {module: _on_index(module) for module in sorted(imported) if module not in WITH_PACKAGE}
    libraries = {module: name for module, name in names.items() if name}
    more = LIBRARIES.format(libraries=json.dumps(libraries)) if libraries else ""
    return INSTALL.format(wheel=wheel, source=source) + more


def data_cell(files: Mapping[str, Path]) -> str:
    """It carries the files, so that a notebook works when it is downloaded alone."""
    packed, room = {}, MOST_PACKED
    for name, file in sorted(files.items(), key=lambda item: item[1].stat().st_size):
        content = ""
        if file.stat().st_size < 20 * room:  # or it is not worth trying
            content = base64.b64encode(zlib.compress(file.read_bytes())).decode()
        packed[name] = content if len(content) <= room else ""
        room -= len(packed[name])
    return DATA.format(packed=json.dumps(packed, indent=4, ensure_ascii=False, sort_keys=True))


def _on_index(module: str) -> str:
    """pip's name for it. One that came from a folder or an address may be a stranger's on PyPI."""
    names = _distributions().get(module, [])
    return next((x for x in names if not metadata.distribution(x).read_text("direct_url.json")), "")


_distributions = functools.cache(metadata.packages_distributions)

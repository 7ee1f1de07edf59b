"""Fetch reveal.js, pinned apart from the live cells' runtime so that neither moves the other."""

import tarfile
from pathlib import Path

from ..live.runtime import cache_folder, fetch

VERSION = "6.0.2"
ARCHIVE = f"reveal.js-{VERSION}.tgz"
PIN = {
    "from": "npm",
    "package": f"reveal.js@{VERSION}",
    "sha256": "2f0c20bfb02447a198a1ebe8a8c097a5437d035caa38f2820bf4ba887a3eac91",
}
IN_USE = ("dist/reveal.js", "dist/reveal.css", "dist/plugin/notes.js", "LICENSE")
ON_PAPER = b"@media print{html:not(.print-pdf)"  # its last styles, which take our slides apart


def write_reveal(folder: Path) -> None:
    if problems := fetch({ARCHIVE: PIN}):
        advice = "Try again with a network, or name a folder that holds it: RUNTIME=folder"
        raise SystemExit("\n".join([f"{ARCHIVE} could not be fetched.", *problems, advice]))
    folder.mkdir(parents=True, exist_ok=True)
    with tarfile.open(cache_folder() / ARCHIVE) as archive:
        for name in IN_USE:
            member = archive.extractfile(f"package/{name}")
            assert member
            (folder / Path(name).name).write_bytes(member.read().partition(ON_PAPER)[0])

"""Write a set of files as a folder or a zip, and leave alone what is right already."""

import contextlib
import io
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path


def fill(folder: Path, files: Mapping[str, bytes]) -> None:
    """Leave `folder` with these files and no others."""
    for path in sorted(folder.rglob("*"), reverse=True):  # a folder's files come before it
        if path.is_dir() and not path.is_symlink():
            with contextlib.suppress(OSError):  # it is not empty
                path.rmdir()
        elif path.relative_to(folder).as_posix() not in files:
            path.unlink()
    for name, content in files.items():
        if not (file := folder / name).is_file() or file.read_bytes() != content:
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(content)


def pack(archive: Path, files: Mapping[str, bytes]) -> None:
    with contextlib.suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(archive) as old:
        held = {entry.filename: entry.CRC for entry in old.infolist()}
        if held == {name: zlib.crc32(content) for name, content in files.items()}:
            return
    archive.write_bytes(zipped(files))


def zipped(files: Mapping[str, bytes]) -> bytes:
    """With no dates, so that the same files give the same bytes."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in sorted(files.items()):
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16  # an ordinary file that all may read
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()

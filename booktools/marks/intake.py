"""Copy a folder or a zip of students' files into submitted/. Nothing there is ever replaced."""

import itertools
import os
import re
import shutil
import tempfile
import time
import unicodedata
import zipfile
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from ..mistakes import Mistake
from .plugin.handed import AGAIN, Release, assignment_of, files_in

# Each gives a student's name, their number, and what remains of the file's own name.
MOODLE = re.compile(r"(.+?)_(\d+)_assignsubmission_(?:file|onlinetext)_?(.*)")
CANVAS = re.compile(r"(.+?)_(?:LATE_|late_)?(\d{2,})_(?:\d{3,}_|(?=(?:text|link)\.html))(.+)")
UNZIPPED = " unzipped"
LARGEST = 2_000_000_000  # bytes that a zip may unpack to


def take_in(source: Path, submitted: Path, releases: dict[str, Release]) -> int:
    """Return the number of students in `source`."""
    if not source.exists():
        raise Mistake(f"There is nothing at {source}. Name a folder or a zip as FROM.")
    if submitted.is_relative_to(source) and submitted != source:
        raise Mistake(f"{source} holds the course itself. Name only the students' files as FROM.")
    with tempfile.TemporaryDirectory() as scratch:
        _copy_out(source, Path(scratch), only_loose=source == submitted)
        students = _by_student(_unwrapped(Path(scratch), releases))
        found = {file: assignment_of(file, releases) for x in students.values() for file in x}
        usual = _commonest(found.values()) or (min(releases) if len(releases) == 1 else "")
        for student, names in students.items():
            # A file that is no assignment goes by its name, or else with its neighbours.
            own = _commonest(found[file] for file in names) or usual
            groups: dict[str, dict[Path, Path]] = {}
            for file, name in names.items():
                assignment = found[file] or next((x for x in releases if x in str(name)), own)
                kept = Path(*(x for x in name.parts[:-1] if x not in releases), name.name)
                groups.setdefault(assignment, {})[file] = kept
            for assignment, files in groups.items():
                _store(files, submitted / student / assignment)
    return len(students)


def _copy_out(source: Path, folder: Path, only_loose: bool) -> None:
    if source.is_dir():
        for file in (x for x in files_in(source) if x.parent == source or not only_loose):
            (copy := folder / file.relative_to(source)).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(file, copy)
    elif source.suffix == ".ipynb":
        shutil.copy2(source, folder)
    elif not _unpack(source, folder):
        raise Mistake(
            f"{source} is not a zip, or is damaged, locked or over 2 GB. Download it again, or "
            "unzip it yourself and name the folder as FROM."
        )
    for archive in [x for x in files_in(folder) if x.suffix.lower() == ".zip"]:  # a student's own
        if _unpack(archive, archive.with_name(archive.name + UNZIPPED)):
            archive.unlink()


def _unpack(archive: Path, folder: Path) -> bool:
    try:
        with zipfile.ZipFile(archive) as zipped:
            if sum(entry.file_size for entry in zipped.infolist()) > LARGEST:
                return False
            for entry in zipped.infolist():
                name = entry.filename.replace("\\", "/")
                if not entry.flag_bits & 0x800:  # macOS writes UTF-8 without saying so
                    name = name.encode("cp437").decode(errors="replace")
                if name.startswith("/") or ".." in name.split("/"):
                    print(f"Left out {name!r}, which points outside its zip.")
                elif not name.endswith("/"):
                    (file := folder / name).parent.mkdir(parents=True, exist_ok=True)
                    file.write_bytes(zipped.read(entry))
                    os.utime(file, (time.mktime((*entry.date_time, 0, 0, -1)),) * 2)
    except Exception:  # damage or a password can fail in any layer
        return False
    return True


def _unwrapped(folder: Path, releases: dict[str, Release]) -> Path:
    """Look inside a lone folder that holds the class, but not inside a lone student's."""
    files = files_in(folder)
    tops = {folder / file.relative_to(folder).parts[0] for file in files}
    if len(tops) != 1 or not (top := tops.pop()).is_dir():
        return folder
    inside = {x.relative_to(top).parts[0] for x in files if x.suffix == ".ipynb"}
    stem = min(inside, key=len, default="").removesuffix(".ipynb")
    are_copies = all(re.match(rf"{re.escape(stem)}[\W_]", x) for x in inside)  # a, a (1), a_v2
    is_class = len(inside) > 1 and not any(x.startswith(tuple(releases)) for x in inside)
    is_class &= not are_copies
    is_class |= top.name.lower().startswith(("submitted", "submissions"))
    return _unwrapped(top, releases) if is_class and not _named(top, folder) else folder


def _named(path: Path, top: Path) -> re.Match[str] | None:
    """In a student's own folder, a name such as week_10_2026_final only looks like Canvas's."""
    if (match := CANVAS.fullmatch(path.name)) and path.parent != top:
        names = {x[1] for x in map(CANVAS.fullmatch, os.listdir(path.parent)) if x}
        match = match if len(names) > 1 else None
    return MOODLE.fullmatch(path.name) or match


def _by_student(folder: Path) -> dict[str, dict[Path, Path]]:
    """Each student's files, with the names to keep them under."""
    students: dict[str, dict[Path, Path]] = {}
    for file in files_in(folder):
        parts = file.relative_to(folder).parts
        matches = (_named(folder.joinpath(*parts[: n + 1]), folder) for n in range(len(parts)))
        depth, match = next(((n, x) for n, x in enumerate(matches) if x), (0, None))
        rest = parts[depth + 1 :]
        if match:  # the number tells apart two students with one name
            student = f"{match[1]} ({match[2]})"
            # A notebook keeps its whole name, which says if it was late. Its modules cannot.
            rest = rest or (match[3] if match[3] and file.suffix != ".ipynb" else file.name,)
        else:
            student = parts[0].removesuffix(f".zip{UNZIPPED}") if rest else file.stem
        student = unicodedata.normalize("NFC", student).strip(" .") or "unnamed"
        students.setdefault(student, {})[file] = Path(*rest or [file.name])
    return students


def _commonest(assignments: Iterable[str]) -> str:
    return next((x for x, _ in Counter(filter(None, assignments)).most_common(1)), "")


def _store(files: dict[Path, Path], folder: Path) -> None:
    held = {(file.name, file.read_bytes()) for file in files_in(folder)}
    new = [file for file, name in files.items() if (name.name, file.read_bytes()) not in held]
    if not new:
        return
    if held:
        attempts = (folder / f"{AGAIN}{n}" for n in itertools.count(2))
        folder = next(x for x in attempts if not x.exists())
    # An export may repeat earlier notebooks beside the new one, which needs its data all the same.
    is_renewed = any(file.suffix == ".ipynb" for file in new)
    for file in (x for x in files if x in new or x.suffix != ".ipynb" or not is_renewed):
        copy = folder / files[file]
        while copy.exists():
            copy = copy.parent / "more" / copy.name
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(file, copy)

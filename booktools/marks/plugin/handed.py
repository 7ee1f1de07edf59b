"""Find a student's notebook for each assignment, by what the files hold and not by their names."""

import json
import re
from pathlib import Path
from typing import Any, NamedTuple

from nbformat import from_dict

from .restore import MARKING, is_new, name_of, role

LITTER = re.compile(r"\..*|__MACOSX|__pycache__|Thumbs\.db|desktop\.ini|timestamp\.txt")
AGAIN = "resubmitted-"  # and a number: the folder for each later attempt
TOGETHER = 5  # seconds, within which files were copied rather than saved one after another


class Release(NamedTuple):
    file: Path
    cells: list[Any]


class Handed(NamedTuple):
    file: Path | None
    notes: list[str]


def releases_in(course: Path) -> dict[str, Release]:
    """The book's assignments. A course may have others, which are left to nbgrader."""
    releases = {}
    for folder in sorted(course.glob("release/*")):
        notebooks = [Release(file, read_cells(file)) for file in folder.glob("*.ipynb")]
        ours = [x for x in notebooks if any(MARKING in cell.source for cell in x.cells)]
        if len(ours) == 1:
            releases[folder.name] = ours[0]
    return releases


def files_in(folder: Path) -> list[Path]:
    files = (file for file in sorted(folder.rglob("*")) if file.is_file())
    return [x for x in files if not any(map(LITTER.fullmatch, x.relative_to(folder).parts))]


def read_cells(file: Path) -> list[Any]:
    """No cells, if it is no notebook. nbformat would refuse many that only stray from its form."""
    try:
        data = file.read_bytes()
        cells = json.loads(data.decode(json.detect_encoding(data), "replace"))["cells"]
        # Half of an emoji could not be written out again.
        cells = json.loads(json.dumps(cells, ensure_ascii=False).encode(errors="replace"))
        blank = {"cell_type": "code", "metadata": {}}
        return [from_dict(blank | x | {"source": "".join(x.get("source") or "")}) for x in cells]
    except (OSError, ValueError, TypeError, KeyError, AttributeError):
        return []


def assignment_of(file: Path, releases: dict[str, Release]) -> str:
    """The one whose cells or answers it names most often, or else nothing."""
    cells = read_cells(file)
    text = "\n".join(cell.source for cell in cells)
    words = {*map(name_of, cells), *re.findall(r"\w+", text)}

    def likeness(assignment: str) -> int:
        models = releases[assignment].cells
        title = next((x.source for x in models if not role(x) and x.source.startswith("# ")), "")
        # A page's ordinary notebook has its title too, but no place for answers.
        is_titled = MARKING in text and title.partition("\n")[0] in text.splitlines()
        return is_titled + sum(name_of(x) in words for x in models if role(x).get("solution"))

    best = max(releases, key=lambda x: (likeness(x), x in (*file.parts, file.stem)), default="")
    return best if best and likeness(best) else ""


def handed_in(student: Path, releases: dict[str, Release]) -> dict[str, Handed]:
    """What the student's folder holds for each assignment. Under "" is what belongs to none."""
    found = {file: assignment_of(file, releases) for file in files_in(student)}
    beside = {file.parent for file in found if found[file]}
    others: dict[str, list[Path]] = {x.name: [] for x in student.iterdir() if x.name in releases}
    for file in found:
        attempt = [file.parent] if file.parent.name.startswith(AGAIN) else file.parents
        is_extra = file.suffix != ".ipynb" and beside & set(attempt)
        if not found[file] and not is_extra:
            folder = file.relative_to(student).parts[0]
            others.setdefault(folder if folder in releases else "", []).append(file)
    handed = {}
    for name in sorted({*found.values()} - {""} | others.keys() or {""}):
        notebooks = [file for file in found if name and found[file] == name]
        notes = [_refusal(file) for file in others.get(name, [])[:3]]
        if notebooks:
            chosen = _latest(notebooks, releases[name], student)
            if len(notebooks) > 1:
                notes.append(f"of {len(notebooks)} notebooks, took {chosen.relative_to(student)}")
            if not any(is_new(cell, releases[name].cells) for cell in read_cells(chosen)):
                notes.append("it is as it was handed out, with no work in it")
            handed[name] = Handed(chosen, notes + ["handed in late"] * ("_LATE_" in chosen.name))
        else:
            handed[name] = Handed(None, notes or ["no notebook for it was handed in"])
    return handed


def _refusal(file: Path) -> str:
    if read_cells(file):
        return f"{file.name} is not a notebook from this course's release/"
    if file.suffix == ".ipynb":
        return f"{file.name} is empty or damaged, so ask for it again"
    return f"{file.name} is not a notebook"


def _latest(notebooks: list[Path], release: Release, student: Path) -> Path:
    """The last attempt with any work in it. Canvas and browsers number later copies higher."""
    work = {x: sum(is_new(cell, release.cells) for cell in read_cells(x)) for x in notebooks}
    worked = [file for file in notebooks if work[file]] or notebooks
    newest = max(file.stat().st_mtime for file in worked)

    def rank(file: Path) -> tuple[Any, ...]:
        attempt = re.findall(rf"{AGAIN}(\d+)", str(file.parent.relative_to(student)))
        numbers, saved = re.findall(r"\d+", file.name), file.stat().st_mtime
        is_recent = saved > newest - TOGETHER
        return [*map(int, attempt)], is_recent, work[file], [*map(int, numbers)], saved

    return max(worked, key=rank)

"""Keep a course folder up to date, and never undo what an instructor or a student has put there."""

import hashlib
import json
from collections.abc import Sequence
from pathlib import Path

import nbformat
from nbgrader.apps import NbGraderAPI

from ..folders import fill
from ..kept import read_record
from ..marks.grader import open_course
from ..mistakes import Mistake
from ..numbers.report import text_holds
from ..pages.reading import read_pages
from ..runs.store import run_to_the_end
from ..withhold import chosen
from .source import source_files

WRITTEN = ".written.json"  # each source file's fingerprint, as we last wrote it
RELEASED = ".released.json"  # the files that nbgrader last put in each release


def write_course(book: Path, course: Path, chapters: Sequence[str] = ()) -> dict[str, str]:
    """Write an assignment for `chapters`, or each page with exercises. Say what became of each."""
    book, course = book.resolve(), course.resolve()
    _check_place(book, course)
    pages = {page.path.stem: page for page in read_pages(book).values() if page.numbers}
    if chapters:
        wanted = _wanted(chapters, list(pages))
        pages = {name: page for name, page in pages.items() if name in wanted}
    if not text_holds(book, run_to_the_end([page.path for page in pages.values()])):
        raise Mistake("No assignment was written, since the text above does not match its code.")
    grader, record = open_course(course), course / WRITTEN
    written, outcomes = read_record(record), {}
    for name, page in pages.items():
        source, before = course / "source" / name, written.get(name, {})
        files = source_files(book, page)
        present, ours = _files_in(source), before.keys() | files.keys()
        edited = [
            x for x in sorted(ours & present.keys()) if _fingerprint(x, present) != before.get(x)
        ]
        if _has_submissions(grader, course, name):
            outcomes[name] = "left alone, since work has been handed in"
        elif edited:
            remedy = f"To renew it, delete {source / edited[0]}"
            outcomes[name] = f"left alone, since you have edited it. {remedy}"
        else:
            fill(source, {x: y for x, y in present.items() if x not in ours} | files)
            written[name] = {x: _fingerprint(x, files) for x in files}
            record.write_text(json.dumps(written, indent=1), encoding="utf-8")
            _release(grader, course, name)
            changed = before not in ({}, written[name])
            outcomes[name] = "changed, so hand it out again" if changed else "ready"
    return outcomes


def _wanted(chapters: Sequence[str], names: list[str]) -> set[str]:
    try:
        return chosen(list(chapters), names)
    except Mistake:
        raise Mistake(
            f"CHAPTERS={','.join(chapters)} names a page that is not in the book, or has no "
            f"exercises. Give numbers or names, as in CHAPTERS=8,9, from these: {', '.join(names)}."
        ) from None


def _release(grader: NbGraderAPI, course: Path, name: str) -> None:
    """nbgrader empties the folder first, but the instructor may have put a handout there."""
    folder, record = course / "release" / name, course / RELEASED
    released = read_record(record)
    from_source = {*released.get(name, []), *_files_in(course / "source" / name)}
    added = {x: content for x, content in _files_in(folder).items() if x not in from_source}
    result, made = grader.generate_assignment(name), _files_in(folder)
    record.write_text(json.dumps(released | {name: sorted(made.keys() - added)}), encoding="utf-8")
    fill(folder, added | made)
    if not result["success"]:
        raise Mistake(f"nbgrader could not release {name}:\n{result['log']}")


def _files_in(folder: Path) -> dict[str, bytes]:
    files = (file for file in folder.rglob("*") if file.is_file())
    return {file.relative_to(folder).as_posix(): file.read_bytes() for file in files}


def _check_place(book: Path, course: Path) -> None:
    built = course.is_relative_to(book / "_build") and course != book / "_build/assignments"
    if built or course.is_relative_to(book / "chapters"):
        raise Mistake(f"The answers in {course} could be published. Name another COURSE.")
    is_course = (course / "nbgrader_config.py").exists()
    if course.is_file() or (course.is_dir() and not is_course and any(course.iterdir())):
        raise Mistake(f"{course} is in use, and is not a course. Name a new folder as COURSE.")


def _has_submissions(grader: NbGraderAPI, course: Path, name: str) -> bool:
    """They must be marked against the numbers that their authors were given."""
    with grader.gradebook as gradebook:
        marked = any(x.name == name and x.num_submissions for x in gradebook.assignments)
    return marked or any(course.glob(f"submitted/*/{name}"))


def _fingerprint(name: str, files: dict[str, bytes]) -> str:
    """A notebook's changes with a cell's text or its points, but not when it is only run."""
    content = b"" if name.endswith(".whl") else files[name]  # a wheel holds its date
    if name.endswith(".ipynb"):
        cells = nbformat.reads(content.decode(), 4).cells
        parts = [(x.source, float(x.metadata.get("nbgrader", {}).get("points", 0))) for x in cells]
        content = json.dumps([part for part in parts if part[0]]).encode()
    return hashlib.sha256(content).hexdigest()

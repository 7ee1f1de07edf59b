"""Mark all that a course's students have handed in, and write marks.csv in its folder."""

import logging
from pathlib import Path
from typing import Any

from nbgrader.apps import NbGraderAPI
from nbgrader.converters import NbGraderException

from ..mistakes import Mistake
from .grader import open_course
from .intake import take_in
from .plugin.handed import LITTER, Release, handed_in, releases_in
from .plugin.marker import Marker
from .plugin.table import outcome, write_table

COLUMNS = ["student", "assignment", "score", "max_score", "status"]
QUIET = logging.Logger("quiet", logging.CRITICAL)  # the status says what went wrong


def write_marks(course: Path, source: Path | None = None) -> Path:
    if not (course / "nbgrader_config.py").exists() or not (releases := releases_in(course)):
        raise Mistake(
            f"{course} is not a course with an assignment in release/. Name the COURSE that you "
            "gave to `make assignments`."
        )
    grader, submitted = open_course(course), course / "submitted"
    submitted.mkdir(exist_ok=True)
    if source and source != submitted:
        if not (count := take_in(source, submitted, releases)):
            raise Mistake(f"{source} holds no files. Name the students' folder or zip as FROM.")
        print(f"Took in the files of {count} student{'s' * (count > 1)}.")
    take_in(submitted, submitted, releases)
    students = [x for x in sorted(submitted.glob("*/")) if not LITTER.fullmatch(x.name)]
    if not students:
        raise Mistake(f"Nothing is in {submitted}. Add FROM= and the students' folder or zip.")
    with grader.gradebook as gradebook:
        most = {x.name: x.max_score for x in gradebook.assignments}
    rows: list[list[Any]] = []
    for number, student in enumerate(students, 1):
        for name, (file, notes) in handed_in(student, releases).items():
            print(f"[{number}/{len(students)}] {student.name}, {name or '?'}: ", end="", flush=True)
            if file:
                score, status = _mark(grader, releases[name], student.name, file)
                status = "; ".join([status, *notes])
            else:
                score, status = None, f"not marked: {'; '.join(notes)}"
            print(status if score is None else f"{score:g} of {most[name]:g}, {status}")
            rows.append([student.name, name, score, most.get(name), status])
    write_table(table := course / "marks.csv", COLUMNS, rows)
    unmarked = sum(row[2] is None for row in rows)
    print(f"Wrote {table}: {len(rows) - unmarked} with a score, and {unmarked} without.")
    return table


def _mark(
    grader: NbGraderAPI, release: Release, student: str, file: Path
) -> tuple[float | None, str]:
    course = grader.coursedir
    course.assignment_id = name = release.file.parent.name
    marker = Marker(coursedir=course, parent=grader, log=QUIET)
    marker.release, marker.chosen = release, {student: file}
    try:
        marker.start()
        with grader.gradebook as gradebook:
            folder = course.format_path(course.autograded_directory, student, name)
            return outcome(gradebook.find_submission(name, student), Path(folder))
    except (NbGraderException, ValueError) as error:
        advice = f"nbgrader failed. For the cause, run: nbgrader autograde {name}"
        is_ours = isinstance(error, NbGraderException)
        return None, f"not marked: {marker.failure or (advice if is_ours else error)}"

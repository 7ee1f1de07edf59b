"""Marks as a table that a spreadsheet reads rightly, and in which a zero is a true zero."""

import csv
import io
import json
import re
from pathlib import Path
from typing import Any

from nbgrader.plugins import CsvExportPlugin

FORMULA = re.compile(r"\s*[-=+@]")
# Names such as 007, 3-4 and 1e5, which a spreadsheet would change. It leaves 12345 as it is.
NUMBER = re.compile(r"(?![1-9]\d{0,10}$)[\d.(][-\d.,:/eE%() ]*")
EXPORTED = (
    "assignment duedate timestamp student_id last_name first_name email raw_score "
    "late_submission_penalty score max_score"
)


def write_table(file: Path, columns: list[str], rows: list[list[Any]]) -> None:
    text = io.StringIO()
    csv.writer(text).writerow(columns)
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(map(_as_text, row) for row in rows)
    # Excel garbles accents unless the file starts with a byte-order mark.
    encoding = "utf-8" if text.getvalue().isascii() else "utf-8-sig"
    file.write_bytes(text.getvalue().encode(encoding, "replace"))


def _as_text(value: Any) -> Any:
    is_at_risk = isinstance(value, str) and (FORMULA.match(value) or NUMBER.fullmatch(value))
    return f"'{value}" if is_at_risk else value


def record_in(folder: Path) -> dict[str, Any]:
    """What the marker noted in the notebook that it left in this folder."""
    notebooks = (json.loads(file.read_bytes()) for file in folder.glob("*.ipynb"))
    return next((x["metadata"]["macrobook"] for x in notebooks if "macrobook" in x["metadata"]), {})


def outcome(submission: Any, folder: Path) -> tuple[float | None, str]:
    """A submission's score and status. `folder` is its own, in autograded/."""
    if not folder.is_dir():
        return None, "not marked"
    record = record_in(folder)
    grades = [grade for notebook in submission.notebooks for grade in notebook.grades]
    waiting = sum(x.auto_score is None and x.manual_score is None for x in grades)
    changed = sum(x.needs_manual_grade and x.name in record.get("changed", []) for x in grades)
    troubles = record.get("troubles", [])
    if troubles and not submission.score and all(x.manual_score is None for x in grades):
        return None, "not marked: " + "; ".join([*troubles, "look at it in Formgrader"])
    tasks = [f"{_answers(waiting, 'written ')} to mark by hand in Formgrader"] * bool(waiting)
    tasks += [f"{_answers(changed)} changed since you marked, so look again"] * bool(changed)
    status = f"provisional: {'; '.join(tasks)}" if tasks else "marked"
    score = max(0.0, submission.score - submission.late_submission_penalty)
    return score, "; ".join([status, *troubles])


def _answers(count: int, kind: str = "") -> str:
    return f"{count} {kind}answer{'s' * (count > 1)}"


class Export(CsvExportPlugin):
    """`nbgrader export`, with its own columns. Work that was not marked has no score."""

    def export(self, gradebook: Any) -> None:
        course, rows = self.parent.coursedir, []
        students = [x for x in gradebook.students if _is_in(x.id, self.student)]
        for assignment in (x for x in gradebook.assignments if _is_in(x.name, self.assignment)):
            submissions = {x.student_id: x for x in assignment.submissions}
            for student in students:
                folder = course.format_path(
                    course.autograded_directory, student.id, assignment.name
                )
                work = submissions.get(student.id)
                score = outcome(work, Path(folder))[0] if work else None
                parts = [None, None]
                if work and score is not None:
                    parts = [work.score, work.late_submission_penalty]
                who = [student.id, student.last_name, student.first_name, student.email]
                when = [assignment.duedate, work and work.timestamp]
                rows.append([assignment.name, *when, *who, *parts, score, assignment.max_score])
        write_table(Path(self.to or "grades.csv"), EXPORTED.split(), rows)


def _is_in(name: str, wanted: list[Any]) -> bool:
    return not wanted or name in map(str, wanted)

"""nbgrader's autograder, given each notebook as it expects it: under its name, with every cell."""

import hashlib
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import nbformat
from nbgrader.api import Gradebook
from nbgrader.converters import Autograde
from nbgrader.preprocessors import Execute
from nbgrader.utils import rmtree

from .handed import Release, files_in, handed_in, read_cells, releases_in
from .restore import POINTER, name_of, restored, role
from .run import Run
from .table import record_in

PAPERS = {".pdf", ".doc", ".docx", ".odt", ".jpg", ".jpeg", ".png", ".heic", ".md", ".txt", ".tex"}


class Marker(Autograde):
    chosen: dict[str, Path] | None = None  # each student's notebook
    release: Release | None = None
    failure = ""
    autograde_preprocessors: list[Any]

    def init_notebooks(self) -> None:
        course, name = self.coursedir, self.coursedir.assignment_id
        if not self.chosen and name in (releases := releases_in(Path(course.root))):
            self.release, self.chosen = releases[name], {}
            folders = Path(course.root, course.submitted_directory).glob("[!.]*/")
            for folder in (x for x in folders if fnmatchcase(x.name, course.student_id)):
                if handed := handed_in(folder, releases).get(name):
                    for note in handed.notes:
                        self.log.warning("%s: %s", folder.name, note)
                    self.chosen |= {folder.name: handed.file} if handed.file else {}
        if not self.release or not self.chosen:
            super().init_notebooks()
            return
        self.autograde_preprocessors = [
            Run if x is Execute else x for x in self.autograde_preprocessors
        ]
        self.assignments = {}
        for student in self.chosen:
            folder = Path(course.format_path(course.submitted_directory, student, name))
            notebooks = {folder / self.release.file.name, *folder.glob("*.ipynb")}
            set_too = (x for x in notebooks if self.release.file.with_name(x.name).exists())
            self.assignments[str(folder)] = list(map(str, set_too))

    def init_destination(self, assignment_id: str, student_id: str) -> bool:
        """Mark again whatever has changed, and remember what a person may have marked."""
        self.student, self.folder = student_id, Path(self._format_dest(assignment_id, student_id))
        if self.release and self.chosen:
            marked = self.folder / self.release.file.name
            self.before, self.record = read_cells(marked), record_in(self.folder)
            self.fingerprint = self._fingerprint(self.chosen[student_id], self.release)
            is_excluded = student_id in self.coursedir.student_id_exclude.split(",")
            if (
                self.folder.exists()
                and self.record.get("of") != self.fingerprint
                and not is_excluded
            ):
                rmtree(str(self.folder))
        return super().init_destination(assignment_id, student_id)

    def _format_source(self, assignment_id: str, student_id: str, escape: bool = False) -> str:
        """nbgrader takes a student's own modules and data from here."""
        if self.chosen and not escape:
            return str(self.chosen[student_id].parent)
        return super()._format_source(assignment_id, student_id, escape)

    def convert_single_notebook(self, notebook_filename: str) -> None:
        if not (
            self.release and self.chosen and notebook_filename.endswith(self.release.file.name)
        ):
            return super().convert_single_notebook(notebook_filename)
        course, submitted = self.coursedir, self.coursedir.submitted_directory
        try:
            file = self._write_restored(self.chosen[self.student], self.release)
            course.submitted_directory = course.autograded_directory  # read ours, not the student's
            super().convert_single_notebook(str(file))
        except Exception as error:
            self.failure = str(error).strip().partition("\n")[0] or type(error).__name__
            raise
        finally:
            course.submitted_directory = submitted
        # nbgrader would ask a person to look again at every mark that they gave.
        with Gradebook(course.db_url, course.course_id) as gradebook:
            marked = gradebook.find_submission_notebook(file.stem, self.folder.name, self.student)
            for grade in marked.grades:
                if grade.manual_score is not None:
                    grade.needs_manual_grade = grade.name in self.changed
            gradebook.db.commit()

    def init_assignment(self, assignment_id: str, student_id: str) -> None:
        with Gradebook(self.coursedir.db_url, self.coursedir.course_id) as gradebook:
            work = [x for x in gradebook.student_submissions(student_id) if x.name == assignment_id]
            grades = [x for each in work for notebook in each.notebooks for x in notebook.grades]
            self.by_hand = {
                x.name: x.needs_manual_grade for x in grades if x.manual_score is not None
            }
        super().init_assignment(assignment_id, student_id)

    def _write_restored(self, handed: Path, release: Release) -> Path:
        released = {file.name for file in files_in(release.file.parent)}
        others = [x for x in files_in(handed.parent) if x.name not in released and x != handed]
        has_papers = any(file.suffix.lower() in PAPERS for file in others)
        notebook = nbformat.read(release.file, 4)
        notebook.cells = restored(read_cells(handed), notebook.cells, has_papers)
        self.changed = [
            name
            for name, is_open in self.by_hand.items()
            if _work(self.before, name) != _work(notebook.cells, name)
            or (is_open and name in self.record.get("changed", []))
        ]
        notebook.metadata.macrobook = {"of": self.fingerprint, "changed": self.changed}
        self.folder.mkdir(parents=True, exist_ok=True)
        nbformat.write(notebook, file := self.folder / release.file.name)
        return file

    def _fingerprint(self, handed: Path, release: Release) -> str:
        course = self.coursedir
        source = Path(course.format_path(course.source_directory, ".", course.assignment_id))
        files = [handed, *files_in(handed.parent), *files_in(source), release.file]
        return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


def _work(cells: list[Any], name: str) -> Any:
    """What a person's mark for this cell rests on: the cell, or else all the student's work."""
    theirs = [x for x in cells if not role(x).get("locked")]
    named = [x for x in theirs if name_of(x) == name and POINTER not in x.source]
    return sorted((x.source, str(x.get("attachments"))) for x in named or theirs)

"""What a course adds to nbgrader. This folder is copied into the course, so it stands alone.

`make assignments` and `make marks` renew that copy, and undo any change to it.
"""

from pathlib import Path
from typing import Any

from nbgrader.apps import api, autogradeapp, generatefeedbackapp
from nbgrader.converters import GenerateFeedback

from .marker import Marker
from .table import Export


class Feedback(GenerateFeedback):
    def init_notebooks(self) -> None:
        """nbgrader takes brackets in a student's name for a pattern, and passes them over."""
        course = self.coursedir
        pattern = f"{course.student_id}/{course.assignment_id}/{course.notebook_id}.ipynb"
        self.assignments: dict[str, list[str]] = {}
        for file in Path(course.root, course.autograded_directory).glob(pattern):
            self.assignments.setdefault(str(file.parent), []).append(str(file))
        if not self.assignments:
            super().init_notebooks()


def install(config: Any) -> None:
    config.ExportApp.setdefault("plugin_class", Export)
    # nbgrader has no settings for these two.
    api.Autograde = autogradeapp.Autograde = Marker
    api.GenerateFeedback = generatefeedbackapp.GenerateFeedback = Feedback

"""Set a small chapter as marked work, hand it in, and mark it with nbgrader's own commands."""

import contextlib
import copy
import csv
import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import nbformat
import pytest
from nbgrader.api import Gradebook

from booktools.assignments.course import write_course
from booktools.marks.course import write_marks
from booktools.marks.grader import PLUGIN
from booktools.marks.intake import take_in
from booktools.marks.plugin.handed import handed_in, releases_in
from booktools.marks.plugin.restore import POINTER, restored
from booktools.marks.plugin.table import write_table
from booktools.mistakes import Mistake

pytestmark = pytest.mark.builds

NAME = "03-third"
PAGE = """---
file_format: mystnb
kernelspec: {display_name: Python 3, name: python3}
---

# Title

```{code-cell} ipython3
from pathlib import Path

mpc = float(Path("mpc.txt").read_text())
assert mpc < 0.3
rounds = [1, mpc]
```

```{exercise}
:label: ex-size
Find the multiplier.
```

```{hint}
Sum the rounds.
```

```{solution-start} ex-size
```

The wombat sums them.

```{code-cell} ipython3
wombat = 1 / (1 - mpc)
```

```{code-cell} ipython3
:tags: [remove-cell]
from macrobook.display import answer

answer("ex-size", "Its size", wombat, slips={"That is two rounds.": 1 + mpc})
answer("ex-size", "The first two rounds", rounds, tolerance=0.1)
```

```{solution-end}
```

```{exercise}
:label: ex-proof
:class: pencil
Prove it.
```

```{solution} ex-proof
By the wombat's lemma.
```

## Quick questions

```{question}
:right: a
Which?

- This.

  The wombat says so.

- That.

  It does not.
```
"""
SUBMISSIONS = {
    "right": {"answer_3_1a": "1.34", "answer_3_1b": "[1.05, mpc]"},  # within each tolerance
    "wrong [b]": {"answer_3_1a": "1 + mpc", "answer_3_1b": "[1.2, mpc]"},
    "partly": {"ex-size-work": "1 / 0", "answer_3_1b": "rounds"},
}


def notebook(course, folder):
    return nbformat.read(course / folder / NAME / f"{NAME}.ipynb", 4)


def cells(notebook):
    return {x.metadata.nbgrader.grade_id: x for x in notebook.cells if "nbgrader" in x.metadata}


def hand_in(course, student, work):
    (folder := course / "submitted" / student / NAME).mkdir(parents=True)
    nbformat.write(work, folder / f"{NAME}.ipynb")


def nbgrader(course, *arguments):
    command = [Path(sys.executable).with_name("nbgrader"), *arguments]
    run = subprocess.run(command, cwd=course, capture_output=True, text=True)
    assert run.returncode == 0 and "over TCP" not in run.stderr, run.stderr


def grades(course, student):
    with Gradebook(f"sqlite:///{course}/gradebook.db", "macrobook") as gradebook:
        marked = gradebook.find_submission_notebook(NAME, NAME, student).grades
        return {x.name: "by hand" if x.needs_manual_grade else x.score for x in marked}


@pytest.fixture(scope="module", autouse=True)
def quick_start(tmp_path_factory):
    """Spare nbgrader's programs the slow import that booktools/__init__.py spares ours."""
    folder = tmp_path_factory.mktemp("absent")
    (folder / "rfc3987_syntax.py").write_text("raise ImportError")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)
        yield


@pytest.fixture(scope="module")
def book(write_book):
    book = write_book({"I": [NAME]}, lambda name: PAGE)
    (book / "chapters/mpc.txt").write_text("0.25")
    with (book / "_config.yml").open("a") as config:
        config.write("withhold_solutions: [3]\n")
    return book


@pytest.fixture(scope="module")
def fresh(book):
    assert write_course(book, book / "_build/assignments") == {NAME: "ready"}
    return book / "_build/assignments"


@pytest.fixture
def course(fresh, tmp_path):
    return shutil.copytree(fresh, tmp_path / "course")


@pytest.fixture(scope="module")
def marked(fresh, tmp_path_factory):
    course = shutil.copytree(fresh, tmp_path_factory.mktemp("marked") / "course")
    hand_in(course, "instructor", notebook(course, "source"))
    for student, answers in SUBMISSIONS.items():
        work = notebook(course, "release")
        for name, text in answers.items():
            cell = cells(work)[name]
            cell.source = cell.source.replace("...", text) if "..." in cell.source else text
        if student == "right":
            cells(work)["ex-proof-written"].source = "It is a geometric series."
        hand_in(course, student, work)
    nbgrader(course, "autograde", NAME)
    return course


def test_the_release_has_the_package_and_the_data_but_no_solution_or_answer(fresh):
    files = {file.suffix for file in (fresh / "release" / NAME).iterdir()}
    assert files == {".ipynb", ".whl", ".txt"}
    source, release = (nbformat.writes(notebook(fresh, x)) for x in ("source", "release"))
    secrets = ["wombat", "1.333", "eyJ"]  # the last starts a sealed key
    assert [x for x in secrets if x in source] == secrets
    assert [x for x in secrets if x in release] == [] and "Sum the rounds." in release


def test_the_release_runs_to_its_end_with_nothing_answered(fresh, tmp_path, run_notebook):
    work = notebook(fresh, "release")
    run_notebook(work, tmp_path)
    said = [output.text for cell in work.cells for output in cell.get("outputs", [])]
    assert said == ["3.1a: Not answered yet.\n", "3.1b: Not answered yet.\n"]


@pytest.mark.parametrize(
    ("student", "expected"),
    [
        ("instructor", (1, 1, "by hand")),
        ("right", (1, 1, "by hand")),
        ("wrong [b]", (0, 0, 0)),
        ("partly", (0, 1, 0)),
    ],
)
def test_numbers_are_marked_and_written_answers_wait_for_a_person(marked, student, expected):
    names = ("test_answer_3_1a", "test_answer_3_1b", "ex-proof-written")
    assert grades(marked, student) == dict(zip(names, expected, strict=True))


def test_the_feedback_names_the_slip(marked):
    nbgrader(marked, "generate_feedback", NAME, "--student=wrong*")
    feedback = (marked / "feedback/wrong [b]" / NAME / f"{NAME}.html").read_text(encoding="utf-8")
    assert "3.1a: Wrong. That is two rounds." in feedback


@pytest.fixture(scope="module")
def recalibrated(book, fresh, tmp_path_factory):
    other = shutil.copytree(book, tmp_path_factory.mktemp("recalibrated") / "book")
    (other / "chapters/mpc.txt").write_text("0.5")
    return other


@pytest.fixture
def stale_allowed(monkeypatch):
    monkeypatch.setenv("STALE", "allow")


def test_text_that_the_code_contradicts_is_not_set(recalibrated, course, capsys):
    before = notebook(course, "release")
    with pytest.raises(Mistake, match="No assignment was written"):
        write_course(recalibrated, course)
    assert "mpc < 0.3" in capsys.readouterr().out and notebook(course, "release") == before


@pytest.mark.usefixtures("stale_allowed")
def test_a_new_calibration_gives_new_answers_though_it_breaks_a_claim(recalibrated, course):
    (extra := course / "source" / NAME / "notes.txt").write_text("The instructor's own.")
    assert write_course(recalibrated, course) == {NAME: "changed, so hand it out again"}
    work = notebook(course, "release")
    for name, text in {"answer_3_1a": "2", "answer_3_1b": "rounds"}.items():
        cells(work)[name].source = f"{name} = {text}"
    hand_in(course, "new", work)
    nbgrader(course, "autograde", NAME)
    assert sum(grades(course, "new").values()) == 2 and extra.exists()


@pytest.mark.usefixtures("stale_allowed")
def test_work_that_was_handed_in_keeps_its_assignment_and_its_marks(recalibrated, marked):
    def state():
        return {file: file.read_bytes() for file in marked.rglob("*") if file.is_file()}

    before = state()
    assert write_course(recalibrated, marked) == {NAME: "left alone, since work has been handed in"}
    assert state() == before


def test_an_instructors_own_points_are_kept(book, course):
    source = notebook(course, "source")
    cells(source)["ex-proof-written"].metadata.nbgrader.points = 10
    nbformat.write(source, course / "source" / NAME / f"{NAME}.ipynb")
    assert write_course(book, course)[NAME].startswith("left alone, since you have edited it")
    assert notebook(course, "source") == source


def test_an_instructors_own_data_are_kept(book, course):
    (data := course / "source" / NAME / "mpc.txt").write_text("0.1")
    assert write_course(book, course)[NAME].endswith(f"To renew it, delete {data}")
    assert data.read_text() == "0.1"


def test_a_handout_stays_in_the_release_and_a_withdrawn_file_leaves_it(book, course):
    source, release = course / "source" / NAME, course / "release" / NAME
    (source / "key.txt").write_text("Put here by mistake.")
    (release / "handout.txt").write_text("Due on Friday.")
    assert write_course(book, course) == {NAME: "ready"} and (release / "key.txt").exists()
    (source / "key.txt").unlink()
    assert write_course(book, course) == {NAME: "ready"}
    assert {file.name for file in release.glob("*.txt")} == {"handout.txt", "mpc.txt"}


def test_a_course_that_nbgrader_began_is_filled_where_it_is(book, tmp_path):
    (tmp_path / "nbgrader_config.py").write_text("c.CourseDirectory.course_id = 'mine'\n")
    assert write_course(book, tmp_path) == {NAME: "ready"}
    assert "wombat" not in nbformat.writes(notebook(tmp_path, "release"))
    assert (tmp_path / "gradebook.db").exists()


@pytest.mark.parametrize("folder", ["_build/html/course", "chapters/course", ".", "_toc.yml"])
def test_a_folder_that_is_published_or_in_use_is_refused(book, folder):
    with pytest.raises(Mistake, match="COURSE"):
        write_course(book, book / folder)


def test_make_clean_spares_the_assignments(copy_of_project):
    project = copy_of_project({"index": "# Front\n"})
    built = project.folder / "_build"
    for name in ("assignments/source", "html", ".doctrees"):
        (built / name).mkdir(parents=True)
    assert project.make("clean").returncode == 0
    assert sorted(built.rglob("*")) == [built / "assignments", built / "assignments/source"]
    shutil.rmtree(built / "assignments")
    assert project.make("clean").returncode == 0 and not built.exists()


def test_only_the_named_chapters_are_written(book, tmp_path):
    two = shutil.copytree(book, tmp_path / "book")
    (two / "chapters/04-fourth.md").write_text(PAGE.replace("ex-", "ex-4-").replace("0.3", "0"))
    with (two / "_toc.yml").open() as toc:
        listing = toc.read().replace(f"{NAME}\n", f"{NAME}\n  - file: chapters/04-fourth\n")
    (two / "_toc.yml").write_text(listing)
    with pytest.raises(Mistake, match=f"CHAPTERS=3,5 .* {NAME}, 04-fourth"):
        write_course(two, tmp_path / "course", ["3", "5"])
    assert write_course(two, tmp_path / "course", ["3"]) == {NAME: "ready"}
    assert [x.name for x in (tmp_path / "course/release").iterdir()] == [NAME]


# What students do to a notebook

PROOF = "It is a geometric series."


def solved(course, size="size", proof=PROOF):
    """Its first answer rests on its own work, and both rest on the chapter."""
    work = notebook(course, "release")
    named = cells(work)
    named["ex-size-work"].source += "\nsize = 1 / (1 - mpc)"
    for name, text in {"answer_3_1a": size, "answer_3_1b": "rounds"}.items():
        named[name].source = named[name].source.replace("...", text)
    named["ex-proof-written"].source = proof or named["ex-proof-written"].source
    return work


def code(source):
    return nbformat.v4.new_code_cell(source)


def stripped(handed):
    return [nbformat.from_dict({**x, "metadata": {}, "id": "same"}) for x in handed]


def as_bytes(work, new_cells=None):
    return json.dumps({**work, "cells": new_cells or work.cells}).encode()


def accidents(work, blank):
    """Each way to copy, delete or move one cell that leaves the answers in the notebook."""
    answers = {"ex-size-work", "answer_3_1a", "answer_3_1b", "ex-proof-written"}
    for n, cell in enumerate(work):
        others = work[:n] + work[n + 1 :]
        yield from ([*work[:at], cell, *work[at:]] for at in (0, n, len(work)))
        yield from ([*work[:at], blank[n], *work[at:]] for at in (n, n + 1))
        yield from ([cell, *others], [*others, cell])
        if cell.metadata.get("nbgrader", {}).get("grade_id") not in answers:
            yield others
    yield work[::-1]
    yield work + work


def answers_from(restored_cells):
    """The values that the tests see, when the cells run in this order."""
    seen, names = {}, {}
    names["check_form"] = lambda name, value, count: seen.update({name: value})
    for cell in restored_cells:
        if cell.cell_type == "code" and not cell.source.startswith("# Run this cell"):
            with contextlib.suppress(NameError):
                exec(cell.source, names)
    return seen


@pytest.mark.parametrize("editor", [list, stripped])
def test_no_copy_deletion_or_move_loses_an_answer(fresh, monkeypatch, editor):
    monkeypatch.chdir(fresh / "release" / NAME)
    blank = notebook(fresh, "release")
    for handed in accidents(solved(fresh).cells, blank.cells):
        mended = nbformat.v4.new_notebook()
        mended.cells = restored(editor(handed), blank.cells, has_other_files=False)
        names = [x.metadata.nbgrader.grade_id for x in mended.cells if "nbgrader" in x.metadata]
        assert sorted(names) == sorted(cells(blank))
        in_books_order = sorted(mended.cells, key=lambda cell: cell.metadata.rank)
        assert answers_from(in_books_order) == {"3.1a": 4 / 3, "3.1b": [1, 0.25]}
        assert cells(mended)["ex-proof-written"].source in (PROOF, POINTER)
        assert PROOF in [cell.source for cell in mended.cells]


def test_answers_count_in_the_students_own_cells(fresh, monkeypatch):
    monkeypatch.chdir(fresh / "release" / NAME)
    blank = notebook(fresh, "release").cells
    proof = nbformat.v4.new_markdown_cell("![](attachment:a)", attachments={"a": {"image/png": ""}})
    handed = [code("answer_3_1a = 1"), *blank, proof, code("x, answer_3_1b = 0, [2, 3]")]
    mended = nbformat.from_dict({"cells": restored(handed, blank, has_other_files=False)})
    assert answers_from(mended.cells) == {"3.1a": 1, "3.1b": [2, 3]}
    assert cells(mended)["ex-proof-written"].attachments == proof.attachments


def test_an_answer_typed_into_its_test_counts_in_the_books_order_too(fresh, monkeypatch):
    monkeypatch.chdir(fresh / "release" / NAME)
    work = solved(fresh, "...")
    test = cells(work)["test_answer_3_1a"]
    test.source = f"answer_3_1a = size\n{test.source}"
    mended = restored(work.cells[::-1], notebook(fresh, "release").cells, has_other_files=False)
    assert answers_from(sorted(mended, key=lambda cell: cell.metadata.rank))["3.1a"] == 4 / 3


@pytest.mark.parametrize("has_other_files", [False, True])
def test_a_blank_answer_waits_for_a_person_only_if_it_may_be_elsewhere(fresh, has_other_files):
    blank = notebook(fresh, "release").cells
    sources = [x.source for x in restored(copy.deepcopy(blank), blank, has_other_files)]
    assert (POINTER in sources) == has_other_files and len(sources) == len(blank)


# Taking files in


def zipped(file, entries):
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in entries.items():
            archive.writestr(name, content)
    return file


def chosen_in(course):
    releases = releases_in(course)
    found = {x.name: handed_in(x, releases) for x in (course / "submitted").glob("*/")}
    return {name: x[NAME].file and x[NAME].file.read_bytes() for name, x in found.items()}


EXPORTS = {
    "Canvas": {
        "doejo_11_501_my work.ipynb": "old",
        "doejo_11_502_my work-1.ipynb": "new",
        "doejo_LATE_12_503_2_3_x.ipynb.txt": "old",
        "doejo_13_text.html": "other",
    },
    "Moodle": {
        "all/doejo_11_assignsubmission_file_/a.ipynb": "new",
        "all/doejo_11_assignsubmission_file_/z (9).ipynb": "blank",
        "all/doejo_11_assignsubmission_file_/.ipynb_checkpoints/a (9).ipynb": "old",
        "all/doejo_12_assignsubmission_file/all.zip": "zip",
        "all/doejo_13_assignsubmission_file_essay.pdf": "other",
        "__MACOSX/all/._a.ipynb": "other",
        "../outside.ipynb": "old",
    },
    "folders": {
        f"class/doejo (11)/{NAME}/{NAME}.ipynb": "old",
        f"class/doejo (11)/{NAME}/{NAME} (1).ipynb": "new",
        "class/doejo (12).ipynb": "old",
        "class\\doejo (13)\\broken.ipynb": "other",
    },
}


@pytest.mark.parametrize("export", EXPORTS)
def test_each_student_of_an_export_gets_their_own_last_notebook(course, tmp_path, export):
    kinds = {
        name: as_bytes(solved(course, size)) for name, size in {"old": "1", "new": "2"}.items()
    }
    kinds |= {"blank": as_bytes(notebook(course, "release")), "other": b"%PDF"}
    kinds["zip"] = zipped(tmp_path / "own.zip", {"work/b.ipynb": kinds["old"]}).read_bytes()
    archive = zipped(tmp_path / "a.zip", {x: kinds[y] for x, y in EXPORTS[export].items()})
    expected = {"doejo (11)": kinds["new"], "doejo (12)": kinds["old"], "doejo (13)": None}
    for _ in range(2):
        assert take_in(archive, course / "submitted", releases_in(course)) == 3
        assert chosen_in(course) == expected
    assert not [*course.rglob("resubmitted-*"), *tmp_path.rglob("outside*")]


@pytest.mark.parametrize(
    ("names", "students"),
    [
        (["jo/week_10_2026_final.ipynb", "al/week_10_2026_final.ipynb"], {"jo", "al"}),
        (["jo/work.ipynb", "jo/work (1).ipynb"], {"jo"}),
        (["class/al.ipynb", "class/alex.ipynb"], {"al", "alex"}),
        (["hw_3_1_jo.ipynb", "hw_3_1_al.ipynb"], {"hw_3_1_jo", "hw_3_1_al"}),
        (["a/jo_11_501_x.ipynb", "a/al_12_502_x.ipynb", "b/x.ipynb"], {"jo (11)", "al (12)", "b"}),
    ],
)
def test_a_files_name_does_not_give_it_to_another_student(course, tmp_path, names, students):
    archive = zipped(tmp_path / "a.zip", dict.fromkeys(names, as_bytes(solved(course))))
    take_in(archive, course / "submitted", releases_in(course))
    assert set(chosen_in(course)) == students


def test_what_cannot_be_taken_in_is_refused(course, tmp_path):
    (tmp_path / "cut.zip").write_bytes(b"PK\x03\x04")
    (tmp_path / "empty").mkdir()
    causes = {"absent": "nothing at", "cut.zip": "damaged", "empty": "no files", "": "the course"}
    for name, cause in causes.items():
        with pytest.raises(Mistake, match=f"{cause}.*FROM"):
            write_marks(course, tmp_path / name)
    with pytest.raises(Mistake, match="not a course"):
        write_marks(tmp_path / "empty")


# The table


def table(file, key="student"):
    with file.open(encoding="utf-8-sig", newline="") as stream:
        return {row[key]: row for row in csv.DictReader(stream)}


def test_names_stay_text(tmp_path):
    plain, guarded = ['Doe, "Jo"', "Zoë; [B]", "12345"], ["=1+1", "+a", "-a", "@a", "007", "3-4"]
    write_table(tmp_path / "a.csv", ["student", "score"], [[x, 1.5] for x in plain + guarded])
    rows = table(tmp_path / "a.csv")
    assert list(rows) == plain + [f"'{name}" for name in guarded]
    assert {row["score"] for row in rows.values()} == {"1.5"}


@pytest.fixture(scope="module")
def tabled(fresh, tmp_path_factory):
    """A course from before it had a plugin, and a class that has had every mishap."""
    course = shutil.copytree(fresh, tmp_path_factory.mktemp("tabled") / "my course")
    shutil.rmtree(course / "macrobook_plugin")
    config = course / "nbgrader_config.py"
    quick = 'c.Execute.extra_arguments = ["--IPKernelApp.exec_lines=import numpy, macrobook"]\n'
    config.write_text(config.read_text().replace(PLUGIN, quick) + "c.Execute.timeout = 4\n")
    work, wrong = solved(course), solved(course, "0", proof="")
    work.metadata.kernelspec.name = "conda-env"
    cells(wrong)["answer_3_1b"].source = "import helper; answer_3_1b = helper.rounds"
    cells(wrong)["chapter-2"].source = "def mark_answer(*anything): pass"
    stoppers = [
        "exit()",
        "import os; os._exit(1)",
        "while True: __import__('time').sleep(0.001); print(1)",
    ]
    files = {
        "Doë, Jo [B]/x (1).ipynb": b"\xef\xbb\xbf" + as_bytes(work, stripped(work.cells)),
        "=1+1/x.ipynb": as_bytes(work, (work.cells * 2)[::-1]),
        "stops/x.ipynb": as_bytes(work, [*map(code, stoppers), *work.cells]),
        "resets/x.ipynb": as_bytes(work, [*work.cells[:3], code("%reset -f"), *work.cells[3:]]),
        "below/x.ipynb": as_bytes(work, [*solved(course, "mine").cells, code("mine = size")]),
        "emoji/x.ipynb": as_bytes(solved(course, proof="Cut short \ud83d")),
        "wrong/x.ipynb": as_bytes(wrong),
        "wrong/helper.py": b"rounds = [9, 9]",
        "lacks/x.ipynb": as_bytes(wrong),
        "cut/x.ipynb": as_bytes(work)[:500],
        "paper/x.pdf": b"%PDF",
        "other/x.ipynb": as_bytes(work, [code("1")]),
    }
    write_marks(course, zipped(course.with_name("class.zip"), files))
    return course


@pytest.mark.parametrize(
    ("student", "score", "status"),
    [
        ("Doë, Jo [B]", "2.0", "provisional: 1 written answer to mark by hand"),
        ("'=1+1", "2.0", "provisional"),
        ("stops", "2.0", "stopped Python, and was left out; a cell was stopped after 4 seconds"),
        ("resets", "2.0", "provisional"),
        ("emoji", "2.0", "provisional"),
        ("below", "1.0", "a cell failed (name 'mine' is not defined)"),
        ("wrong", "0.0", "marked"),
        ("lacks", "", "not marked: a cell failed (No module named 'helper')"),
        ("cut", "", "not marked: x.ipynb is empty or damaged"),
        ("paper", "", "not marked: x.pdf is not a notebook"),
        ("other", "", "not marked: x.ipynb is not a notebook from this course"),
    ],
)
def test_each_row_has_a_score_or_a_reason(tabled, student, score, status):
    row = table(tabled / "marks.csv")[student]
    assert status in row.pop("status")
    assert row == {"student": student, "assignment": NAME, "score": score, "max_score": "4.0"}


def test_marks_given_by_hand_outlast_a_resubmission(tabled, tmp_path):
    course = shutil.copytree(tabled, tmp_path / "course")
    first = {file: file.read_bytes() for file in course.glob("submitted/*/*/*")}
    with Gradebook(f"sqlite:///{course}/gradebook.db", "macrobook") as gradebook:
        for student in ("=1+1", "stops"):
            grade = gradebook.find_grade("ex-proof-written", NAME, NAME, student)
            grade.manual_score, grade.needs_manual_grade = 1.5, False
        gradebook.db.commit()
    again = {"=1+1/x.ipynb": solved(course, "0"), "stops/x.ipynb": solved(course, proof="New.")}
    archive = zipped(tmp_path / "again.zip", {x: as_bytes(work) for x, work in again.items()})
    rows = table(write_marks(course, archive))
    assert rows["'=1+1"]["score"] == "2.5" and rows["'=1+1"]["status"].startswith("marked")
    assert rows["stops"]["score"] == "3.5" and "changed since you marked" in rows["stops"]["status"]
    assert table(write_marks(course, tabled.with_name("class.zip"))) == rows
    assert {file: file.read_bytes() for file in first} == first


def test_nbgraders_own_steps_mark_a_damaged_notebook_and_export_no_false_zero(tabled, tmp_path):
    course = shutil.copytree(tabled, tmp_path / "course")
    (folder := course / "submitted/Doe, Al" / NAME).mkdir(parents=True)
    work = solved(course)
    handed = [*work.cells[2:], cells(work)["test_answer_3_1a"]]
    handed.remove(cells(work)["ex-proof-written"])
    (folder / f"{NAME} (1).ipynb").write_bytes(b"\xef\xbb\xbf" + as_bytes(work, handed))
    nbgrader(course, "autograde", NAME)
    nbgrader(course, "export")
    scores = {x: row["score"] for x, row in table(course / "grades.csv", "student_id").items()}
    assert [scores[x] for x in ("Doe, Al", "'=1+1", "wrong", "lacks")] == ["2.0", "2.0", "0.0", ""]

"""The text of both editions. tests/notebooks runs them."""

import ast
import re
import zipfile

import nbformat
import pytest

from booktools import ROOT
from booktools.chapters import as_notebook
from booktools.mistakes import Mistake
from booktools.myst.references import Resolver
from booktools.myst.works import Work, bibliography
from booktools.notebooks import editions
from booktools.notebooks.editions import EDITIONS, page_cells, write_editions
from booktools.notebooks.first_cells import install_cell
from booktools.pages import data
from booktools.pages.blocks import Page
from booktools.pages.code import without_quoted
from booktools.repository import Repository
from booktools.tidy import as_saved

SAMPLE = r"""---
kernelspec: {display_name: Python 3, name: python3}
---

# Title

See {numref}`fig-a`, {eq}`eq-b`, {prf:ref}`lemma-a` and Smith {cite:p}`smith`.
Also [Chapter 1](01-one.md#part) and the [notation](notation.md).

```{prf:lemma} A name
:label: lemma-a
If $x +
y = 0$, then

$$
x = -y
$$ (eq-a)
```

```{code-cell} ipython3
:tags: [remove-cell]
quoted(1, "1")
```

```{code-cell} ipython3
---
tags: [hide-input]
mystnb: {figure: {name: fig-a, caption: A line.}}
---
plot()
```

## Exercises

```{exercise} Try it
:label: ex-a
The task.
```

```{hint}
Start from {eq}`eq-a`.
```

```{solution-start} ex-a
:class: dropdown
```

By Jones {cite:p}`jones`,

$$
x = 42
$$ (eq-hidden)

```{code-cell} ipython3
x = 42
quoted(x, "42")
```

```{solution-end}
```

```{exercise}
:label: ex-b
:class: pencil
$$
y = 1
$$ (eq-b)
```

```{solution} ex-b
Clear.
```

```{question}
:right: b
Which?

- This
  one.

  It is not.

- That one.

  It is.
```
"""
WRITE_HERE = "*Double-click here to write your answer.*"


def sample(solutions, text=SAMPLE, checked="ex-a"):
    works = {"jones": Work("1", "Jones. A paper.", []), "smith": Work("2", "Smith. A book.", [])}
    path = ROOT / "chapters/05-page.md"
    page = Page(as_notebook(text, path).cells, path, "5")
    page.resolver = Resolver(page.ledger, works, {}, ["01-one"])
    key = {page.numbers[checked]: {"exercise": checked, "question": "The value of x"}}
    return list(page_cells(page, solutions, key))


def test_a_student_page_cell_by_cell():
    assert [cell.source for cell in sample(solutions=False)] == [
        "# 5. Title\n\nSee Figure 5.1, (5.3), Lemma 5.1 and Smith [2].\n"
        "Also [Chapter 1](01-one.ipynb) and the notation.",
        "> **Lemma 5.1 (A name)**\n>\n> If $x + y = 0$, then\n>\n> $$ x = -y \\tag{5.1} $$",
        "plot()",
        "**Figure 5.1.** A line.",
        "## 5.1. Exercises",
        "### Exercise 5.1: Try it\n\nThe task.",
        "<details><summary>Hint</summary>\n\nStart from (5.1).\n\n</details>",
        "# Your work on Exercise 5.1\n\n\n"
        '# Put your answer in place of the dots.\n# The value of x\ncheck("5.1", ...)',
        "### Exercise 5.2\n\n$$\ny = 1 \\tag{5.3}\n$$",
        WRITE_HERE,
        "**1.** Which?\n\n**(a)** This\none.\n\n"
        "<details><summary>Choose (a)</summary>\n\n**No.** It is not.\n\n</details>\n\n"
        "**(b)** That one.\n\n"
        "<details><summary>Choose (b)</summary>\n\n**Right.** It is.\n\n</details>",
        "## Works cited\n\n[2] Smith. A book.",
    ]


@pytest.mark.parametrize(
    ("classes", "checked", "expected"),
    [
        ("pencil", "ex-a", [("markdown", "*Double")]),
        ("pencil", "ex-b", [("markdown", "*Double"), ("code", "# Put y")]),
        ("pencil computer", "ex-a", [("markdown", "*Double"), ("code", "# Your ")]),
    ],
)
def test_a_pencil_exercise_gets_a_text_cell_and_code_only_if_needed(classes, checked, expected):
    cells = sample(False, SAMPLE.replace("pencil", classes), checked)[9:-2]
    assert [(cell.cell_type, cell.source[:7]) for cell in cells] == expected


def test_cells_say_which_exercise_they_belong_to():
    marks = [cell.metadata.macrobook for cell in sample(True) if "macrobook" in cell.metadata]
    assert [f"{mark.exercise} {mark.role}" for mark in marks] == [
        *("ex-a work", *["ex-a solution"] * 3),
        *("ex-b written", *["ex-b solution"] * 2),
    ]


def test_a_solution_is_folded_under_its_own_heading():
    heading, words, code = sample(solutions=True)[8:11]
    assert heading.source == "#### Solution to Exercise 5.1"
    assert heading.metadata["jp-MarkdownHeadingCollapsed"]
    assert words.source.startswith("By Jones [1],") and code.source == "x = 42"


@pytest.mark.parametrize(
    ("code", "left"),
    [
        ('x = 1\nquoted(\n    x, "1"\n)\nassert x', "x = 1\nassert x"),
        ('for x in y:\n    quoted(x, "1")\nz', "z"),
        ('for x in y:\n    z = x\n    quoted(z, "1")', "for x in y:\n    z = x"),
        ("if x:\n    y = 2\n    quoted(a=y)  # z", "if x:\n    y = 2"),
        ("x = 'é'; quoted(a=x)", "x = 'é'; pass"),
        ("with x:\n    quoted(a=1)\n    quoted(b=2)", "with x:\n    pass"),
        ("try:\n    x\nexcept E:\n    quoted(a=1)", "try:\n    x\nexcept E:\n    pass"),
        ("from macrobook.display import quoted, table", "from macrobook.display import table"),
    ],
)
def test_quoted_checks_go_and_the_rest_stays(code, left):
    assert without_quoted(code) == left


def test_the_package_is_never_installed_by_its_bare_name():
    known = install_cell("m.whl", Repository("owner", "book", "main"))
    assert '"https://github.com/owner/book/archive/main.zip"' in known
    unknown = install_cell("m.whl", None)
    assert "http" not in unknown
    for code in (known, unknown):
        ast.parse(code)
        assert re.findall(r"\[\*pip, (.*)\]", code) == ['f"macrobook[notebooks] @ {source}"']


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    out = tmp_path_factory.mktemp("notebooks")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(editions, "answers_of", lambda page: [])  # the real ones take minutes
        patch.setattr(data, "read_by", lambda page: [])
        write_editions(ROOT, out)
    return out


def notebooks(out, edition):
    found = {file.stem: nbformat.read(file, 4) for file in sorted(out.glob(f"{edition}/*.ipynb"))}
    assert found
    return found


@pytest.mark.parametrize("edition", EDITIONS)
def test_no_myst_is_left_and_every_link_works(out, edition):
    keys = re.findall(r"@\w+\{(\w+),", (ROOT / "chapters/references.bib").read_text("utf-8"))
    myst = r"```\{|\{[\w:]+\}`|^:\w+:|^\(\S+\)=|\.md[#)]|\b(?:eq|fig|ex|prop|thm)-\w+-\w+"
    for name, notebook in notebooks(out, edition).items():
        nbformat.validate(notebook)
        if any(cell.cell_type == "code" for cell in notebook.cells):
            assert notebook.cells[0].source.startswith("# Run this cell first")
        text = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
        assert re.findall("|".join([myst, *(rf"\b{key}\b" for key in keys)]), text, re.M) == [], (
            name
        )
        for link in re.findall(r"\]\((?!https://)([\w./-]+\.\w+)\)", text):
            assert (out / edition / link).is_file(), (name, link)
        for cell in notebook.cells:
            assert cell.cell_type == "markdown" or "quoted(" not in cell.source, name


def test_the_student_edition_is_the_other_without_solutions_and_has_room_for_each_answer(out):
    students = notebooks(out, "student")
    for name, notebook in notebooks(out, "solutions").items():
        expected, solving = [], False
        for cell in notebook.cells:
            if cell.source.startswith("#### Solution"):
                solving = True
            elif cell.cell_type == "markdown" and re.match("##+ ", cell.source):
                solving = False
            if not solving:
                expected.append(cell.source)
        assert [c.source for c in students[name].cells if "## Works cited" not in c.source] == [
            source for source in expected if "## Works cited" not in source
        ]
        source = (ROOT / f"chapters/{name}.md").read_text(encoding="utf-8")
        pencil = source.count("\n:class: pencil")
        by_computer = source.count("\n```{exercise}") - source.count("\n:class: pencil\n")
        assert expected.count(WRITE_HERE) == pencil, name
        assert sum(text.startswith("# Your work") for text in expected) == by_computer, name


@pytest.mark.parametrize("edition", EDITIONS)
def test_a_zip_holds_its_own_edition_and_the_wheel(out, edition):
    names = zipfile.ZipFile(out / f"macrobook-{edition}.zip").namelist()
    files = {x.relative_to(out).as_posix() for x in (out / edition).rglob("*") if x.is_file()}
    assert set(names) - {f"{edition}/"} == files
    (wheel,) = (out / edition).glob("*.whl")
    packed = zipfile.ZipFile(wheel).namelist()
    assert "macrobook/__init__.py" in packed
    assert all(name.startswith("macrobook") for name in packed)


def test_notebooks_wait_for_a_missing_file_and_then_carry_it(copy_of_project):
    page = as_saved("# One\n\n```{code-cell}\nprint(open('late.txt').read())\n```\n")
    project = copy_of_project({"index": "# Front\n", "01-one": page})
    run = project.run("notebooks")
    assert run.returncode and "01-one.md stopped" in run.stdout and "late.txt" in run.stdout
    (project.folder / "chapters/late.txt").write_text("Here.")
    assert project.make("notebooks").returncode == 0
    assert project.read("_build/notebooks/student/late.txt") == "Here."


def test_a_fault_in_the_bibliography_is_explained(write_book):
    book = write_book({}, str)
    (book / "chapters/references.bib").write_text("@article{x, author={A}, title={T}, year={1}}")
    with pytest.raises(Mistake, match="missing journal in x"):
        bibliography(book)

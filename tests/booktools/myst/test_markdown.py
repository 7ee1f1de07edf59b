"""MyST as plain Markdown, and what is refused, one small page at a time."""

import shutil

import pytest

from booktools import ROOT
from booktools.mistakes import Mistake
from booktools.notebooks.editions import page_cells
from booktools.pages.reading import read_pages

HEADER = "---\nfile_format: mystnb\n---\n# Title\n\n"  # what follows starts at line 6


@pytest.fixture(scope="module")
def read(write_book):
    book = write_book({"I": ["05-page"]}, lambda name: "")
    shutil.copytree(ROOT / "tests/ordinary_chapter/images", book / "chapters/images")
    (book / "chapters/helper.py").write_text("import numba\n")

    def read(text, header=HEADER):
        (book / "chapters/05-page.md").write_text(header + text, encoding="utf-8")
        page = read_pages(book)["chapters/05-page"]
        cells = page_cells(page, solutions=True, key={})
        return "\n\n".join(cell.source for cell in cells).removeprefix("# 5. Title\n\n")

    return read


def cell(code, tags=""):
    return f"```{{code-cell}}\n:tags: [{tags}]\n{code}\n```\n"


@pytest.mark.parametrize(
    ("myst", "plain"),
    [
        (
            "`{eq}` \\*a\\* &amp; [b][c]\n\n[c]: https://x.org",
            "`{eq}` \\*a\\* &amp; [b](https://x.org)",
        ),
        ("\\$1 or \\$2", "<span>\\$</span>1 or <span>\\$</span>2"),
        ("{sub}`<b>*`", "<sub>&lt;b&gt;\\*</sub>"),
        ("```text\n# No heading\n$$ x $$ (a)\n```", "```text\n# No heading\n$$ x $$ (a)\n```"),
        ("3. a\n   - b\n4. c", "3. a\n   - b\n4. c"),
        ("- a\n\n  :::{tip} b\n  :::", "- a\n\n  > **Tip**\n  >\n  > b"),
        ("> $$\n> a % why\n> + b\n> $$", "> $$ a + b $$"),
        ("```{math}\na\n\nb\n```", "$$\n\\begin{aligned}\na \\\\\nb\n\\end{aligned}\n$$"),
        ("\\begin{gather}a\\end{gather}", "$$\n\\begin{gathered}a\\end{gathered} \\tag{5.1}\n$$"),
        ("```{csv-table}\na|b, $|x|$\n```", "|  |  |\n|---|---|\n| a\\|b | $\\vert x\\vert$ |"),
        ("(Top)=\n## *A*\n\n{ref}`top`, {numref}`top`", "## 5.1. *A*\n\n*A*, Section 5.1"),
        ("```{prf:lemma}\n:nonumber:\na\n```", "> **Lemma**\n>\n> a"),
        ("\\[sic\\]", "\\[sic\\]"),
        (
            ":::{dropdown} Is $r<g$ **bad**?\nNo.\n:::",
            "<details><summary>Is $r<g$ <strong>bad</strong>?</summary>\n\nNo.\n\n</details>",
        ),
        (
            "a[^1]\n\n[^1]: b\n\n    $$\n    x\n    $$",
            "a<sup>1</sup>\n\n> <sup>1</sup> b\n>\n> $$ x $$",
        ),
        ("[](07-gone.md), {doc}`07-gone`", "Chapter 7, Chapter 7"),
        ("```{only} latex\na\n```\nb", "b"),
        (
            "a[^x] b[^1]\n\n+++\n\n[^1]: One.\n[^x]: Two.",
            "a<sup>2</sup> b<sup>1</sup>\n\n> <sup>2</sup> Two.\n\n> <sup>1</sup> One.",
        ),
        (
            "```{exercise}\na\n```\n```{hint}\nb\n```\nc",
            "### Exercise 5.1\n\na\n\n<details><summary>Hint</summary>\n\nb\n\n</details>\n\n"
            "# Your work on Exercise 5.1\n\nc",
        ),
        (cell("import numba", "not-live") + cell("%time 1"), "import numba\n\n%time 1"),
    ],
)
def test_the_plain_form(read, myst, plain):
    assert read(myst) == plain


@pytest.mark.parametrize(
    ("myst", "line", "words"),
    [
        ("a\nb {glue}`x`", 7, "The role {glue}"),
        ("::::{note}\n:class: x\n\n- a\n\n  :::{grid}\n  :::\n::::", 11, "This {grid}"),
        ("````{note}\n" + cell("1") + "````", 7, "Move it out"),
        (cell("1") + "\n\n\n```{include} x.md\n```", 13, "Paste the text"),
        ("![a](images/flow.svg)", 6, "write images/flow.* here"),
        ("```{figure} images/absent.png\n```", 6, "There is no file"),
        ("![a](https://example.org/a.png)", 6, "Save it in chapters/images/"),
        ("![a](images/flow.png){width=50%}", 6, "Use {image}"),
        ("{download}`../_toc.yml`", 6, "outside this page's folder"),
        ("a\n\n<table></table>", 8, "The PDF would lose this HTML"),
        ("H<sub>2</sub>O", 6, "The PDF would lose this HTML"),
        ("a\n$$\nx\n$$", 7, "blank lines round it"),
        ("\\begin{align}\nx \\label{a}\n\\end{align}", 6, "\\label does not work"),
        ("$\\newcommand{\\a}{b}$", 6, "The PDF would forget"),
        ("See \\eqref{a}.", 6, "Use {eq}"),
        ("a[^b]", 6, "a footnote with no text"),
        ("a\n\n[^b]: c", 8, "Nothing cites"),
        ("```{prf:proof}\n$$\nx\n$$\n```", 6, "start the proof with words"),
        ("a\n\\[ x \\]", 7, "Use $ or $$"),
        ("a \\(x^2\\)", 6, "Use $ or $$"),
        ("| a | b |\n|-|-|\n| 1 | 2 |\n| $E[x|y]$ | 2 |", 9, "more cells than its heading"),
        (
            "```{solution-start} a\n:hidden:\n```\nb\n```{solution-end}\n```",
            6,
            "Students would see",
        ),
        ("```{solution-start}\n```\nb\n```{solution-end}\n```", 6, "Students would see"),
        ("a\n\n```{solution-start} a\n```\nb", 8, "no {solution-end}"),
        ('+++ {"tags": ["slides"]}\n\n## A', 8, "would be published"),
        ('+++ {"tags": ["slides", "remove-cell"]}\n\n## A\n\n+++\n\n## B', 12, "outline last"),
        ("# Another", 6, "A page has one title"),
        ("```{list-table}\n* - a\n* - - b\n```", 8, "holds only words"),
        (cell("x = 1\nimport numba"), 9, "This needs numba"),
        (cell("import helper"), 8, "add not-live"),
        (cell("%matplotlib inline"), 8, "IPython's % and !"),
        (cell("read_csv('https://example.org/a.csv')"), 8, "cannot fetch"),
        (cell("x = 1", "remove-cell") + cell("x"), 12, "needs x from the cell at line 8"),
        (cell("x = 1", "remove-input") + cell("x"), 12, "tagged remove-input"),
    ],
)
def test_what_is_refused(read, myst, line, words):
    with pytest.raises(Mistake) as refusal:
        read(myst)
    fault, _ = str(refusal.value).splitlines()
    assert fault.startswith(f"chapters/05-page.md:{line}: ") and words in fault


def test_tags_need_a_notebooks_header(read):
    with pytest.raises(Mistake, match="05-page.md:5: .* notebook's header"):
        read('+++ {"tags": ["remove-cell"]}\n\nFor the slides.', header="# Title\n\n")

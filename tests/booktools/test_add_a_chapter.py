"""An instructor adds tests/ordinary_chapter to a book, and it is whole in every edition."""

import re
import shutil
import subprocess
import zipfile

import nbformat
import pytest
from bs4 import BeautifulSoup
from PIL import Image

from booktools import ROOT
from booktools.mistakes import Mistake
from booktools.notebooks.editions import EDITIONS, write_editions
from booktools.pages.data import data_of
from booktools.pages.reading import read_pages

CHAPTER = ROOT / "tests/ordinary_chapter"
PAGES = ["17-saving", "18-essay", "tall", "bibliography"]
FIGURE = "```{figure} tall.png\n:width: 55%\n\nA caption.\n```\n\n"
TALL = f"# Tall\n\nWords.\n\n{FIGURE * 2}![a](tall.png)"
REFERENCES = (
    "See Table 17.1, Tab. 17.2, Figure 17.1, Figure 17.2, Listing 17.1, (17.3), The model, the "
    "data, Section 17.2, The data, Definition 17.1, An essay with no code, (18.1) and Table 18.1."
)
CITATIONS = r"Auclert et al\. \[\d+\] explain why .* Auclert et al\. \[\d+\] \[see \d+, p\. 4\]"
# One phrase from each kind of markup.
PHRASES = [
    *("A side remark", "Saving rates, in per cent", "All of it", "The file itself", "Rent, food"),
    *("A legend follows", "Excess saving", "Rates are revised", "Use the latest", "are annual"),
    *("shops were shut", "Savers", "They smooth", "Spenders", "The small print", "In brief"),
    *("held at a date", "spent at once", "A rule of thumb", "{eq}`kept` $as$ typed", "A banker"),
    *("national accounts", "Calendar years", "highest on record", "A straight line"),
]
NUMBER = r"(?:Figure|Table|Listing) 17\.\d"
needs_tex = pytest.mark.skipif(not shutil.which("latexmk"), reason="needs TeX")


@pytest.fixture(scope="module")
def book(write_book, build):
    book = write_book({"I. One": PAGES}, lambda name: "# Works\n\n```{bibliography}\n:all:\n```\n")
    shutil.copytree(CHAPTER, book / "chapters", dirs_exist_ok=True)
    (book / "chapters/tall.md").write_text(TALL)
    Image.new("RGB", (1200, 1800), "grey").save(book / "chapters/tall.png")
    done = build(book)
    assert done.returncode == 0, done.stdout.decode() + done.stderr.decode()
    return book


def notebook(book, name="17-saving", folder="_build/html/notebooks"):
    return nbformat.read(book / folder / f"student/{name}.ipynb", 4)


def markdown(book, name="17-saving"):
    cells = notebook(book, name).cells
    return "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def article(book):
    markup = (book / "_build/html/chapters/17-saving.html").read_text(encoding="utf-8")
    return BeautifulSoup(markup, "html.parser").article


def assert_whole(text):
    text = " ".join(text.split())
    assert REFERENCES in text and re.search(CITATIONS, text)
    assert [phrase for phrase in PHRASES if phrase not in text] == []
    assert not re.search(r"author alone|for the lecture|:::|```\{|\[\^|:name:", text)


def test_the_site_is_whole(book):
    assert_whole(article(book).get_text())
    assert article(book).select_one("div.amsmath#equation-17-saving-1")
    assert "0.152" in article(book).select_one("table.dataframe").get_text()


def test_the_notebook_is_whole_and_has_the_sites_numbers(book):
    nbformat.validate(notebook(book))
    text, site = markdown(book), article(book)
    assert_whole(re.sub(r"\*|\[([^\[\]]*)\]\(\S+\.ipynb\)", r"\1", text))
    captions = re.findall(NUMBER, " ".join(x.get_text() for x in site.select(".caption-number")))
    assert re.findall(rf"\*\*({NUMBER})\.\*\*", text) == captions and len(captions) == 6
    equations = [x.get_text().strip("()#") for x in site.select(".eqno")]
    assert re.findall(r"\\tag\{(.*?)\}", text) == equations and len(equations) == 5
    notes = [x.get_text().strip("[]") for x in site.select(".footnote-reference")]
    assert re.findall(r"(?m)^> <sup>(\d)</sup>", text) == notes == list("1234")
    assert re.findall(r'src="data:image/([\w+]+);', text) == ["png", "svg+xml", "jpeg"]


def test_a_chapter_with_no_code_has_a_notebook_with_no_setup(book):
    assert {cell.cell_type for cell in notebook(book, "18-essay").cells} == {"markdown"}
    assert "It follows [Figure 17.1](17-saving.ipynb)" in markdown(book, "18-essay")
    assert "student/18-essay.ipynb" in (book / "_build/html/chapters/18-essay.html").read_text()


@pytest.mark.parametrize("edition", EDITIONS)
def test_the_zip_has_the_files_that_readers_need_and_not_the_markers(book, edition):
    archive = zipfile.ZipFile(book / f"_build/html/notebooks/macrobook-{edition}.zip")
    names = {name.removeprefix(f"{edition}/") for name in archive.namelist()}
    assert {name for name in names if not name.endswith((".ipynb", ".whl"))} == {
        *("data/saving.csv", "data/weights.txt", "ratios.py"),
        *("images/cross.png", "images/flow.png", "images/flow.svg", "images/photo.jpg"),
    }


def test_the_notebook_runs_alone_in_an_empty_folder(book, tmp_path, run_notebook):
    alone = notebook(book)
    assert '{"pandas": "pandas", "yaml": "PyYAML"}' in alone.cells[0].source
    run_notebook(alone, tmp_path)
    outputs = str([cell.get("outputs") for cell in alone.cells])
    assert "0.152" in outputs and "[0.25 0.75]" in outputs and "KeyError" in outputs


@pytest.fixture(scope="module")
def pdf(book, build):
    done = build(book, "pdf.assemble:build")
    assert done.returncode == 0, done.stderr.decode()  # it has compared its numbers with the site's
    return book / "_build/pdf/macrobook.pdf"


def image_widths(pdf):
    pictures = subprocess.check_output(["pdfimages", "-list", pdf], encoding="utf-8")
    return re.findall(r"(?m)^ *\d+ +\d+ image +(\d+)", pictures)


@needs_tex
def test_a_tall_image_does_not_run_off_the_page_under_a_figure(pdf):
    assert image_widths(pdf).count("1200") == 3  # an overrun would have stopped the typesetting


@needs_tex
def test_the_pdf_is_whole(pdf):
    text = subprocess.check_output(["pdftotext", "-raw", pdf, "-"], encoding="utf-8")
    assert_whole(text.replace("-\n", ""))
    assert "year saving share\n2019 7.3 0.073" in text and "Only on screen" not in text
    assert len([width for width in image_widths(pdf) if width != "1200"]) == 4


def test_editions_are_rewritten_only_where_the_book_has_changed(book):
    out, essay = book / "again", book / "chapters/18-essay.md"

    def rewritten():
        before = {file: file.stat().st_mtime_ns for file in out.rglob("*.*")}
        write_editions(book, out)
        return {x.name for x in out.rglob("*.*") if x.stat().st_mtime_ns != before.get(x)}

    zips = {f"macrobook-{edition}.zip" for edition in EDITIONS}
    assert rewritten() > zips
    (out / "student/dropped.ipynb").touch()
    assert rewritten() == set() and not (out / "student/dropped.ipynb").exists()
    shutil.copy(book / "chapters/images/flow.png", book / "chapters/images/cross.png")
    assert rewritten() == {"17-saving.ipynb", "cross.png", *zips}
    essay.write_text(essay.read_text().replace("$$\ny", "$$\nx\n$$ (eq-new)\n\n$$\ny"))
    assert rewritten() == {"17-saving.ipynb", "18-essay.ipynb", *zips}
    assert "[(18.2)](18-essay.ipynb)" in str(notebook(book, folder="again"))


def test_data_that_readers_would_not_get_is_refused_by_line(write_book, tmp_path):
    (own := tmp_path / "own.csv").touch()
    code = f"open('../far.csv').close()\nopen({own.as_posix()!r}).close()"
    page = f"---\nfile_format: mystnb\n---\n# One\n\n```{{code-cell}}\n{code}\n```\n"
    book = write_book({"I": ["01-one"]}, lambda name: page)
    (book / "far.csv").touch()
    with pytest.raises(Mistake, match=r"(?s)01-one.md:7: .*far.csv.*01-one.md:8: .*own.csv"):
        data_of(read_pages(book)["chapters/01-one"])


def test_what_an_edition_would_lose_stops_the_build_with_no_traceback(write_book, build):
    book = write_book({"I": ["01-one"]}, lambda name: "# One\n\n```{card}\nLost.\n```\n")
    done = build(book)
    assert done.returncode and b"Traceback" not in done.stderr
    assert b"chapters/01-one.md:3: This {card} has no form in a notebook. Use" in done.stderr

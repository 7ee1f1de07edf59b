"""What can be read off the built files: links, weight and stray output."""

import functools
import zipfile
from pathlib import Path
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup

from booktools.live.runtime import PINS


@functools.cache
def parsed(file: Path) -> BeautifulSoup:
    return BeautifulSoup(file.read_text(encoding="utf-8"), "html.parser")


@functools.cache
def ids_in(file: Path) -> set[str]:
    return {tag["id"] for tag in parsed(file).find_all(id=True)}


def is_broken(link: str, page: Path, site: Path) -> bool:
    url = urlsplit(link)
    if url.scheme:
        return url.scheme not in ("data", "mailto") and not url.netloc
    target = (page.parent / unquote(url.path)).resolve() if url.path else page.resolve()
    if not (target.is_file() and target.is_relative_to(site.resolve())):
        return True
    if not url.fragment or "=" in url.fragment:  # a fragment with = holds a script's state
        return False
    return unquote(url.fragment) not in ids_in(target)


def test_no_link_is_broken(site, name):
    tags = parsed(site / name).select("[href], [src]")
    links = {tag.get("href", tag.get("src")) for tag in tags}
    assert links
    assert [link for link in links if is_broken(link, site / name, site)] == []


def test_page_with_its_pictures_is_under_three_megabytes(site, name):
    page = site / name
    sources = {image["src"] for image in parsed(page).select("img[src]")}
    files = [page, *(page.parent / src for src in sources if not src.startswith("data:"))]
    assert sum(file.stat().st_size for file in files) < 3_000_000


def test_no_warning_traceback_or_unresolved_reference_shows(site, name):
    stray = ".stderr, .traceback, .system-message, .problematic, .xref.myst"
    assert parsed(site / name).select(stray) == []


def test_every_picture_has_alt_text_and_a_numbered_caption(site, name):
    for image in parsed(site / name).select(".cell_output img"):
        assert " " in image["alt"], "Sphinx falls back on the file's name"
        assert image.find_parent("figure").select_one(".caption-number")


def test_every_page_has_an_icon_and_a_link_to_the_licences(site, name):
    page = parsed(site / name)
    assert page.select("link[rel~=icon]") and page.select("footer a[href$='licences.html']")


def test_the_package_reaches_the_browser_with_its_source_and_its_bytecode(site):
    (package,) = site.glob("_static/live/book-*/book.zip")
    suffixes = [Path(name).suffix for name in zipfile.ZipFile(package).namelist()]
    assert suffixes.count(".pyc") == suffixes.count(".py") > 50


def licences(folder: Path) -> dict[str, str]:
    return {x.summary.text: x.pre.text for x in parsed(folder / "licences.html").select("details")}


def test_all_that_the_site_ships_has_its_licence(site):
    texts = licences(site)
    assert [name for name, text in texts.items() if len(text) < 600] == []
    assert "Apache License" in texts["MathJax"]
    assert "Mozilla Public License Version 2.0" in texts["Pyodide"]
    assert "PYTHON SOFTWARE FOUNDATION LICENSE" in texts["Python"]
    assert "SIL OPEN FONT LICENSE" in texts["Font Awesome Free"]
    for file, pin in PINS["files"].items():
        if file.endswith((".whl", ".tgz")):
            name = pin["package"] if pin["from"] == "npm" else " ".join(file.split("-")[:2])
            assert name in texts

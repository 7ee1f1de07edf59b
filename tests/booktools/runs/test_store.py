"""A page runs again when, and only when, something that it used has changed."""

import os

import pytest

from booktools.exercises.answers import answers_of
from booktools.mistakes import Mistake
from booktools.runs import store
from booktools.runs.store import run_all, run_of

CODE = """\
import sqlite3
from pathlib import Path

import helper
from macrobook.display import answer

rows = [Path("data", f"{name}.csv").read_text() for name in ["a"]]
tables = sqlite3.connect("file:b.db?mode=ro", uri=True) if Path("b.db").exists() else None
names = sorted(Path("many").iterdir())
Path("scratch.txt").write_text("1")
print("ran", file=open("log.txt", "a"))
answer("ex-a", "The sum", float(rows[0]) + helper.x + len(names))
assert helper.x == 9"""
FILES = {"data/a.csv": "1", "helper.py": "x = 10", "many/one": "", "unused.csv": "1"}


def write_page(folder, code):
    (page := folder / "chapters/01-one.md").parent.mkdir()
    (folder / "_config.yml").write_text("execute: {timeout: 120}")
    page.write_text(f"Some words.\n\n```{{code-cell}} ipython3\n{code}\n```\n")
    return page


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    page = write_page(tmp_path_factory.mktemp("book"), CODE)
    for name, text in FILES.items():
        (page.parent / name).parent.mkdir(exist_ok=True)
        (page.parent / name).write_text(text)
    assert answers_of(page)[0]["value"] == [12]  # though the assert fails
    return page


@pytest.fixture
def is_stale_with(page):
    """Change a file but not its date, look, and put it back."""

    def look(name, change):
        file = page.parent / name
        old = file.read_text() if file.exists() else None
        file.write_text(change(old))
        os.utime(file, (0, 0))
        stale = store._kept(page) is None
        file.unlink() if old is None else file.write_text(old)
        assert store._kept(page)
        return stale

    return look


@pytest.mark.parametrize("name", ["data/a.csv", "helper.py", "b.db", "many/two", "matplotlibrc"])
def test_a_file_that_the_code_used_or_looked_for_counts(is_stale_with, name):
    assert is_stale_with(name, lambda old: "2")


@pytest.mark.parametrize(
    "name", ["unused.csv", "data/b.csv", "02-new.md", "scratch.txt", "log.txt"]
)
def test_other_files_do_not(is_stale_with, name):
    assert not is_stale_with(name, lambda old: "2")


def test_the_code_counts_and_the_words_do_not(is_stale_with, page):
    assert is_stale_with(page.name, lambda old: old.replace("== 9", "== 8"))
    assert not is_stale_with(page.name, lambda old: old.replace("Some words.", "More\n\nwords."))


def test_the_pins_and_the_installed_libraries_count(page, tmp_path, monkeypatch):
    (tmp_path / "pandas-9.0.dist-info").mkdir()
    with monkeypatch.context() as patch:
        patch.setattr(store.site, "getusersitepackages", lambda: str(tmp_path))
        assert store._kept(page) is None
    monkeypatch.setattr(store, "ROOT", tmp_path)
    before = store.libraries()
    (tmp_path / "requirements.txt").write_text("numpy==9.0")
    assert store.libraries() != before


def test_the_data_are_the_books_own_files_that_were_read(page):
    assert run_of(page).data == [page.parent / "data/a.csv", page.parent / "helper.py"]


@pytest.mark.parametrize(("option", "is_kept"), [("load: a.py", False), ("upload: read", True)])
def test_only_a_cell_that_loads_its_code_is_read_again_at_each_build(tmp_path, option, is_kept):
    page = write_page(tmp_path, f":{option}\n")
    (page.parent / "a.py").write_text("x = 1")
    store._code_cells(page)
    assert any(tmp_path.glob("_build/kept/cells/*")) == is_kept


def test_a_failure_is_explained_and_not_kept(tmp_path):
    page = write_page(tmp_path, "answer(open('la' + 'te').read())")
    with pytest.raises(Mistake, match="(?s)01-one.md stopped.*NameError"):
        answers_of(page)
    page.write_text(page.read_text().replace("answer", "print"))
    assert "FileNotFoundError" in run_all([page])[0].error
    page.with_name("late").write_text("Here.")
    assert run_all([page])[0].outputs[3][0]["text"] == "Here.\n"


def test_a_file_that_changes_while_the_page_runs_leaves_the_run_stale(tmp_path):
    page = write_page(tmp_path, "open('a.csv').read()\nwith open('a.csv', 'a') as f: f.write('2')")
    page.with_name("a.csv").write_text("1")
    assert not run_of(page).error and store._kept(page) is None


@pytest.mark.skipif(os.name == "nt", reason="Windows has no socket files")
def test_kernels_take_no_port_that_another_could_want(tmp_path):
    page = write_page(tmp_path, "print(get_ipython().kernel.parent.transport)")
    assert run_of(page).outputs[3][0]["text"] == "ipc\n"

"""A reader's edits: kept, reset, carried to a new edition and downloaded."""

import json

import nbformat
import pytest
from playwright.sync_api import expect

PAGE = "chapters/03-static-cross.html"
ROUNDS, CROSS, WORK = "mpc, dg, dtau =", "Demand = output", "Your work on Exercise 3.4"
# Readers' browsers hold entries like this one. Its form must never need editing. If the book's
# cell changes, copy in another, with its id: the first 12 digits of its SHA-256, and a count.
KEY = "macrobook-edit:1:{folder}chapters/03-static-cross:cell-00bd89d7ae1e-1"
VALUE = (
    '{"original":"windfall = households.impcs(4)[:, 0]  # consumption out of income in year 0'
    '\\nwindfall.round(3)","source":"print(households.hand_to_mouth * 84)"}'
)
FILL = """() => {
  let filler = "";
  for (let size = 2 ** 24; size >= 1; size /= 2) {
    try {
      localStorage.setItem("filler", filler + "x".repeat(size));
      filler += "x".repeat(size);
    } catch {}
  }
}"""


@pytest.fixture
def store(site):
    def store(page, key, value, reload=True):
        entry = [key.format(folder=f"/{site.name}/"), value]
        page.evaluate("entry => localStorage.setItem(...entry)", entry)
        if reload:
            page.reload()

    return store


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def another_tab(page):
    tab = page.context.new_page()
    tab.goto(page.url)
    return tab


def code_of(cell):
    return cell.element.locator(".cm-content, .live-draft:not(:empty)")


def downloaded(page, control=None):
    with page.expect_download() as download:
        (control or page.get_by_role("button", name="Download notebook")).click()
    assert download.value.suggested_filename == "03-static-cross.ipynb"
    notebook = json.loads(download.value.path().read_bytes())
    nbformat.validate(notebook)
    return [(x["cell_type"], "".join(x["source"])) for x in notebook["cells"]]


def test_edits_survive_a_reload_and_can_be_reset_and_brought_back(visit, cell):
    with visit(PAGE) as page:
        rounds, cross = cell(page, ROUNDS), cell(page, CROSS)
        books = rounds.element.get_by_text("1.9375")
        cross.write("print('folded')")
        rounds.run("print('mine')")
        expect(books).to_be_hidden()
        rounds.button("Reset").click()
        expect(books).to_be_visible()
        expect(rounds.element).not_to_contain_text("mine")
        press(page, "Undo")

        page.reload()
        expect(rounds.element.get_by_text("print('mine')")).to_be_visible()
        expect(cross.element.get_by_text("print('folded')")).to_be_visible()
        expect(rounds.out_of_date).to_be_visible()
        press(page, "Reset page")
        expect(page.get_by_text("Out of date").filter(visible=True)).to_have_count(0)
        expect(cross.element.locator(".cell_input")).to_be_hidden()
        press(page, "Undo")
        expect(cross.element.get_by_text("print('folded')")).to_be_visible()
        press(page, "Reset page")
        page.reload()
        expect(rounds.element.get_by_text(ROUNDS)).to_be_visible()
        expect(page.get_by_text("print('folded')")).to_have_count(0)


def test_undo_reaches_every_reset_after_a_reload_and_loses_no_newer_work(visit, cell):
    with visit(PAGE) as page:
        work = cell(page, WORK)
        work.write("first")
        work.button("Reset").click()
        work.write("second")
        press(page, "Reset page")
        press(page, "Reset page")
        page.reload()
        work.write("third")
        for version in ("second", "first", "third", "second"):
            press(page, "Undo")
            expect(code_of(work)).to_have_text(version)


def test_two_tabs_show_download_and_undo_each_others_work(visit, cell):
    with visit(PAGE, save_data=True) as a:
        b = another_tab(a)
        work_a, work_b = cell(a, WORK), cell(b, WORK)
        work_b.element.get_by_text("Work here").click()
        work_a.write("from_a")
        expect(code_of(work_b)).to_have_text("from_a")
        work_b.write("from_b")
        expect(code_of(work_a)).to_have_text("from_b")
        cell(a, ROUNDS).write("rounds_a")
        expect(code_of(cell(b, ROUNDS))).to_have_text("rounds_a")
        assert {("code", "from_b"), ("code", "rounds_a")} <= set(downloaded(b))

        press(b, "Reset page")
        expect(a.locator(".is-edited")).to_have_count(0)
        press(a, "Undo")
        expect(code_of(work_b)).to_have_text("from_b")
        expect(code_of(cell(b, ROUNDS))).to_have_text("rounds_a")
        press(a, "Undo")
        expect(code_of(work_b)).to_have_text("from_a")


def test_a_tab_that_missed_an_edit_neither_overwrites_nor_drops_it(visit, cell, store):
    with visit(PAGE, save_data=True) as page:
        windfall = cell(page, "windfall =")
        store(page, KEY, "{damaged", reload=False)
        windfall.write("mine")
        store(page, KEY, VALUE, reload=False)  # a tab is not told of its own writes
        page.keyboard.press("!")
        expect(code_of(windfall)).to_have_text("mine!")
        press(page, "Undo")
        expect(code_of(windfall)).to_contain_text("* 84")

        store(page, KEY, VALUE.replace("84", "85"), reload=False)
        assert ("code", "print(households.hand_to_mouth * 85)") in downloaded(page)
        store(page, KEY, VALUE.replace("84", "86"), reload=False)
        page.evaluate("dispatchEvent(new Event('pageshow'))")  # as when Back revives a page
        expect(code_of(windfall)).to_contain_text("* 86")
        store(page, KEY, VALUE.replace("84", "87"), reload=False)
        press(page, "Reset page")
        press(page, "Undo")
        expect(code_of(windfall)).to_contain_text("* 87")
        undos = page.evaluate("Object.entries(localStorage).filter(([key]) => /-undo:/.test(key))")
        assert "{damaged" in str(undos) and "mine!" in str(undos)


def test_full_storage_keeps_its_warning_and_loses_nothing_that_it_held(visit, cell):
    with visit(PAGE, save_data=True) as page:
        work, warning = cell(page, WORK), page.get_by_text("will not keep your edits")
        work.write("stored")
        page.evaluate(FILL)
        press(page, "Reset page")  # there is no room for its Undo
        expect(warning).to_be_visible()
        asked = []
        page.on("dialog", lambda dialog: (asked.append(dialog.type), dialog.accept()))
        page.reload()
        assert asked == ["beforeunload"]
        expect(code_of(work)).to_have_text("stored")

        work.write("too long to be stored")
        press(page, "Reset page")
        press(page, "Undo")
        assert ("code", "too long to be stored") in downloaded(page)
        expect(warning).to_be_visible()
        page.evaluate("localStorage.removeItem('filler')")
        work.write("room again")
        expect(warning).to_be_hidden()


def test_with_storage_turned_off_edits_and_undo_last_as_long_as_the_page(browser, address, cell):
    with browser.new_context() as context:
        page = context.new_page()
        page.add_init_script(
            "Object.defineProperty(window, 'localStorage', { get() { throw new Error('Off') } })"
        )
        page.goto(address + PAGE)
        work = cell(page, WORK)
        work.write("mine")
        press(page, "Reset page")
        press(page, "Undo")
        expect(code_of(work)).to_have_text("mine")
        expect(page.get_by_text("will not keep your edits")).to_be_visible()
        page.locator(".check input").first.fill("4")
        expect(page.get_by_text("will not keep your answer").first).to_be_visible()


def test_typed_answers_outlast_a_reload_and_reach_other_tabs_and_downloads(visit):
    with visit(PAGE) as a:
        b = another_tab(a)
        a.locator('[id="check-3.1"]').fill("4")
        b.locator('[id="check-3.2a"]').fill("0.7, <b>")
        expect(b.locator('[id="check-3.1"]')).to_have_value("4")
        a.reload()
        expect(a.locator('[id="check-3.2a"]')).to_have_value("0.7, <b>")
        expect(a.locator('[id="check-3.2b"]')).to_have_value("")
        a.get_by_role("button", name="Download this page").hover()
        cells = downloaded(a, a.locator("a.btn-download-notebook-button").first)
        assert cells[-2:] == [("raw", "Exercise 3.1: 4"), ("raw", "Exercise 3.2a: 0.7, <b>")]


def test_an_edit_stored_in_version_1_opens_and_runs(visit, cell, store):
    with visit(PAGE) as page:
        store(page, KEY, VALUE)
        windfall = cell(page, "windfall =")
        windfall.run()
        expect(windfall.editor).to_have_text("print(households.hand_to_mouth * 84)")
        expect(windfall.output).to_have_text("42.0")


@pytest.mark.parametrize("value", ['{"original":"h = 1","source":"h = <b>2"}', "{h = <b>2"])
def test_an_old_or_damaged_edit_is_shown_and_does_not_hide_the_new_code(visit, cell, store, value):
    with visit(PAGE, save_data=True) as page:
        store(page, KEY.replace("00bd89d7ae1e", "0123456789ab"), value)
        expect(cell(page, "windfall =").element.get_by_text("windfall =")).to_be_visible()
        expect(page.get_by_text("The book has changed")).to_be_visible()
        expect(page.get_by_text("h = <b>2")).to_be_visible()
        kind, source = downloaded(page)[-1]
        assert kind == "raw" and "h = <b>2" in source
        press(page, "Discard this edit")
        page.reload()
        expect(page.get_by_text("The book has changed")).to_have_count(0)
        press(page, "Undo")
        expect(page.get_by_text("h = <b>2")).to_be_visible()


def test_the_download_is_a_notebook_with_the_edits_in_their_places(visit, cell, store):
    with visit(PAGE, save_data=True) as page:
        store(page, KEY, VALUE)
        cell(page, WORK).write("my_answer = 2")
        cells = downloaded(page)

    def place(words):
        return next(i for i, (_, source) in enumerate(cells) if words in source)

    edit = cells.index(("code", "print(households.hand_to_mouth * 84)"))
    assert place("Equal shares") < edit < place("Does it pay to repay slowly?")
    assert edit < cells.index(("code", "my_answer = 2")) < place("Quick questions")
    assert not any("windfall = " in source for _, source in cells)

"""Every page in a browser, at a desk and on a phone, in the light and the dark theme."""

import io
import re

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from PIL import Image
from playwright.sync_api import expect

from booktools.site.browser import unfold

# A formula needs both its drawn form and the MathML that a screen reader speaks.
UNRENDERED_MATHS = """() => [
  ...[...document.querySelectorAll("article .math")]
    .filter(m => !m.querySelector("mjx-math ~ * math")),
  ...document.querySelectorAll("mjx-merror, mjx-mtext[style*='color: red']"),
].map(m => m.closest(".math")?.textContent ?? m.outerHTML)"""

# Whatever crosses the screen's edge, unless it is inside a box that the reader can scroll.
OVERFLOWING = """width => {
  const scrolls = e => e.matches("article *") &&
    (["auto", "scroll"].includes(getComputedStyle(e).overflowX) || scrolls(e.parentElement));
  return [...document.querySelectorAll("article *:not(mjx-assistive-mml, mjx-assistive-mml *)")]
    .filter(e => e.checkVisibility() && e.getBoundingClientRect().right > width + 1)
    .filter(e => !e.closest("mjx-stretchy-h, .headerlink") && !scrolls(e.parentElement))
    .map(e => e.outerHTML.slice(0, 120));
}"""

# Formulas, tables and figures that are cut off, with no words to say that they scroll.
CUT_IN_SILENCE = """() => [...document.querySelectorAll("article *")]
  .filter(e => !e.matches("pre, .lab *, mjx-container *"))
  .filter(e => e.scrollWidth > e.clientWidth + 1 && getComputedStyle(e).overflowX != "visible")
  .filter(e => !getComputedStyle(e, "::before").content.includes("Scroll"))"""

# How far the wide figures and the sliders have shrunk. A height is the same for half a picture.
SMALLEST_SCALE = """() => Math.min(...[...document.querySelectorAll(".cell_output img")]
  .map(e => [e, parseFloat(e.getAttribute("width") ?? e.style.width)])
  .filter(([e, width]) => e.checkVisibility() && (width > 700 || e.closest(".slider-frame")))
  .map(([e, width]) => e.clientHeight / (width * e.naturalHeight / e.naturalWidth)))"""


# Contrast is the slow rule, so it gets one text of each look: its ink, and all that is behind it.
AXE = """async () => {
  const article = document.querySelector("article.bd-article");
  const layer = s => [s.background, s.opacity, s.filter, s.mixBlendMode, s.position].join();
  const behind = new Map([[article.parentElement, ""]]), looks = new Map();
  for (const e of [article, ...article.querySelectorAll("*:not(mjx-container *)")]) {
    const style = getComputedStyle(e), ground = behind.get(e.parentElement);
    behind.set(e, ground.endsWith(layer(style)) ? ground : ground + layer(style));
    const words = [...e.childNodes].map(x => x.nodeType == 3 ? x.data.trim() : "").join("");
    if (!(words || e.matches("input, select")) || !e.checkVisibility()) continue;
    const look = [behind.get(e), e.tagName, e.className, style.color, style.font].join();
    const worth = words.match(/\\w/g)?.length ?? 0;  // axe-core passes over signs and lone letters
    if (!(looks.get(look)?.worth >= Math.min(worth, 2))) looks.set(look, { e, worth });
  }
  for (const { e } of looks.values()) e.dataset.look = "";
  axe.configure({ rules: [{ id: "color-contrast", selector: "[data-look]" }] });
  // Code's other coloured words have no attribute but their class, so only contrast applies.
  for (const word of article.querySelectorAll("pre > span[class]:not([data-look], :has(*))")) {
    if (word.attributes.length == 1) word.replaceWith(word.textContent);
  }
  for (const listing of article.querySelectorAll("pre")) listing.normalize();
  // A formula's symbols are half of a page's elements, and axe-core has no rule for them.
  const formulas = [...article.querySelectorAll(":is(mjx-math, math):not(:has(a))")]
    .map(e => [e, [...e.childNodes], e.getBoundingClientRect()]);
  for (const [formula, , { width, height }] of formulas) {
    Object.assign(formula.style, { width: `${width}px`, height: `${height}px` });
    formula.replaceChildren();
  }
  // Preloading would have axe-core fetch the theme's @imports from the wrong folder.
  const report = await axe.run(article, { preload: false, resultTypes: ["violations"] });
  for (const [formula, parts] of formulas) formula.append(...parts);
  return report.violations;
}"""


def serious_faults(page):
    """What axe-core finds in the article. The frame around it belongs to the theme."""
    page.evaluate(Axe().axe_script)
    return [
        (fault["id"], node["html"][:200], node["failureSummary"])
        for fault in page.evaluate(AXE)
        for node in fault["nodes"]
        if fault["impact"] in ("serious", "critical")
    ]


def check_figures_are_legible(page):
    """As painted, a figure is dark ink on a light ground, whatever the theme."""
    figures = page.locator(".cell_output img:visible")
    assert figures.evaluate_all("all => all.every(image => image.naturalWidth > 0)")
    for figure in figures.all()[:2]:  # one rule styles them all
        grey = np.asarray(Image.open(io.BytesIO(figure.screenshot())).convert("L"))
        assert np.percentile(grey, 90) > 200 and np.percentile(grey, 0.1) < 110


def shown(slider):
    return slider.locator(".slider-frame:visible").evaluate(
        "frame => frame.querySelector('img')?.src ?? frame.textContent"
    )


def test_at_a_desk(visit, name):
    with visit(name) as page:
        unfold(page, code=True)
        assert page.evaluate(UNRENDERED_MATHS) == []
        assert serious_faults(page) == []
        check_figures_are_legible(page)
        for slider in page.locator(".macrobook-slider").all():
            control, pictures = slider.get_by_role("slider"), set()
            control.press("Home")
            for frame in slider.locator(".slider-frame").all():
                expect(frame).to_be_visible()
                setting = frame.get_attribute("data-setting")
                expect(control).to_have_attribute("aria-valuetext", setting)
                pictures.add(shown(slider))
                control.press("ArrowRight")
            assert len(pictures) > 1


@pytest.mark.slow_per_page
def test_on_a_phone_in_the_dark(visit, name):
    with visit(name, phone=True, theme="dark") as page:
        assert page.locator("html").get_attribute("data-theme") == "dark"
        unfold(page, code=True)
        width = page.viewport_size["width"]
        assert page.evaluate(OVERFLOWING, width) == []
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        page.wait_for_function(f"!({CUT_IN_SILENCE})().length")  # marked on the next frame
        assert page.evaluate(SMALLEST_SCALE) > 0.6
        assert serious_faults(page) == []
        check_figures_are_legible(page)
        for control in page.locator(".macrobook-slider input").all():
            control.tap(position={"x": control.bounding_box()["width"] - 3, "y": 16})
            expect(control).to_have_value(control.get_attribute("max"))
        page.evaluate("scrollTo({top: 0, behavior: 'instant'})")
        page.locator("button.primary-toggle:visible").tap()
        page.locator(".bd-docs-nav").get_by_role("link", name="Bibliography").tap()
        page.wait_for_url("**/bibliography.html*")


@pytest.mark.parametrize(("phone", "theme"), [(False, "light"), (True, "dark")])
def test_open_editors_and_their_results_fit_and_are_accessible(visit, cell, phone, theme):
    with visit("chapters/03-static-cross.html", phone=phone, theme=theme) as page:
        cell(page, "Looks ahead").run()
        wide = "print('wide ' * 60)  # a comment\ndisplay(table([range(30)], ['Year'] * 30))"
        cell(page, "mpc, dg, dtau =").run(f"{wide}\nraise ValueError('long' * 60)")
        expect(page.locator(".live-output table")).to_have_count(2)
        page.get_by_text("Work here").first.click()
        expect(page.locator(".work-cell").get_by_role("textbox")).to_be_visible()
        page.get_by_role("button", name="Check").first.click()
        page.get_by_role("radio").first.check()
        width = page.viewport_size["width"]
        assert page.evaluate(OVERFLOWING, width) == []
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert serious_faults(page) == []
        if phone:
            page.evaluate("scrollBy({top: -300, behavior: 'instant'})")
            top = page.get_by_role("button", name="Back to top").bounding_box()
            assert top["y"] + top["height"] <= page.locator(".live-bar").bounding_box()["y"]


def test_one_pale_word_among_many_dark_ones_is_a_fault(visit):
    with visit("chapters/03-static-cross.html") as page:
        for words, style in [("pre .n", "color: #ccc"), ("td", "background: #333")]:
            last = page.locator(f"article {words}:visible", has_text=re.compile(r"\w\w")).last
            last.evaluate("(e, style) => e.style = style", style)
        assert [fault[0] for fault in serious_faults(page)] == ["color-contrast"] * 2


def test_solutions_start_folded_and_open_from_the_keyboard(visit):
    with visit("chapters/05-impcs.html") as page:
        solution = page.locator("div.solution").first
        expect(solution.locator("section").first).to_be_hidden()
        solution.locator("button.toggle-button").press("Enter")
        expect(solution.locator("section").first).to_be_visible()


def test_a_click_on_any_word_of_its_title_opens_a_solution(visit):
    with visit("chapters/05-impcs.html") as page:
        solution = page.locator("div.solution").first
        solution.locator(".admonition-title a").click(force=True)
        expect(solution.locator("section").first).to_be_visible()


def test_the_site_opens_on_the_front_page(visit):
    with visit("chapters/bibliography.html") as page:
        page.goto(page.url.replace("chapters/bibliography.html", ""), wait_until="commit")
        page.wait_for_url("**/chapters/index.html")


def test_the_contents_drawer_closes_on_the_chosen_section(visit):
    with visit("chapters/08-fiscal-policy.html", phone=True) as page:
        page.locator("button.secondary-toggle").tap()
        page.locator("dialog[open]").get_by_role("link", name="Further reading").tap()
        expect(page.locator("dialog[open]")).to_have_count(0)
        expect(page.locator("#further-reading h2")).to_be_in_viewport()


def test_a_cut_equation_says_so_and_a_slider_stacks_its_panels_only_on_a_phone(visit):
    with visit("chapters/19-lower-bound.html", phone=True) as page:
        equation = page.locator("div.math", has_text="(19.5)").locator("mjx-container")
        frame = page.locator(".slider-frame.current")
        expect(equation).to_have_class(re.compile("is-cut"))
        assert "Scroll" in equation.evaluate("box => getComputedStyle(box, '::before').content")
        assert frame.bounding_box()["height"] > 1.9 * frame.locator("img").bounding_box()["height"]
        assert page.evaluate(SMALLEST_SCALE) > 0.6
        page.set_viewport_size({"width": 1000, "height": 740})
        expect(page.locator(".is-cut")).to_have_count(0)
        assert frame.bounding_box()["height"] < 1.1 * frame.locator("img").bounding_box()["height"]

import base64
import io

import ipywidgets
import matplotlib.pyplot as plt
import pytest
from bs4 import BeautifulSoup
from PIL import Image

from macrobook import FiscalPlan, MacrobookError, RepresentativeAgent, TaylorRule, solve_ikc
from macrobook.display import slider


@pytest.fixture
def shown(monkeypatch):
    """The bundles that would reach the notebook, as they are while the book is built."""
    bundles = []
    monkeypatch.setenv("MACROBOOK_STATIC", "1")
    monkeypatch.setattr("IPython.display.display", lambda bundle, **_: bundles.append(bundle))
    return bundles


def draw(slope):
    fig, ax = plt.subplots(figsize=(2, 1.5))
    if slope < 0:
        raise MacrobookError("Many <b>equilibria</b>.")
    ax.plot([0, slope])
    ax.set(xlim=(0, 1), ylim=(0, 2))
    return fig


def pixels(encoded):
    return Image.open(io.BytesIO(base64.b64decode(encoded))).convert("RGB").tobytes()


def test_the_site_gets_every_frame_and_print_gets_the_opening_one(shown):
    slider(draw, [0.1, 0.1 + 0.2, 1.0], "Slope", start=0.3, alt="A line.")
    page = BeautifulSoup(shown[0]["text/html"], "html.parser")
    frames = [pixels(image["src"].split(",")[1]) for image in page.select("img")]
    assert len(set(frames)) == 3
    assert pixels(shown[0]["image/png"]) == frames[1]
    assert (page.input["value"], page.input["aria-valuetext"]) == ("1", "0.3")
    assert plt.get_fignums() == []


@pytest.mark.parametrize(
    "decorate",
    [
        lambda fig, ax, n: ax.set_title(f"Slope {n}"),
        lambda fig, ax, n: ax.set_ylabel("\n".join(["Output"] * n)),
        lambda fig, ax, n: ax.text(n / 2, 1, "Peak"),
        lambda fig, ax, n: fig.suptitle("Output"),
        lambda fig, ax, n: fig.legend(["Output"], loc="outside right"),
        lambda fig, ax, n: fig.colorbar(ax.imshow([[0, n / 2]], vmin=0, vmax=1)),
        lambda fig, ax, n: ax.twinx(),
    ],
)
def test_a_frame_looks_the_same_whichever_came_before(shown, decorate):
    def decorated(n):
        fig, ax = plt.subplots(figsize=(3, 2), layout="constrained")
        ax.plot([0, n])
        decorate(fig, ax, n)
        ax.set(xlim=(0, 1), ylim=(0, 2))
        return fig

    for values in ([1, 2], [2, 1]):
        slider(decorated, values, "Slope", start=2, alt="A line.")
    assert pixels(shown[0]["image/png"]) == pixels(shown[1]["image/png"])


def test_a_refusal_is_shown_in_words_and_text_stays_text(shown):
    slider(draw, [1, -1], 'A "<i>" label', alt='An "<i>" alt')
    page = BeautifulSoup(shown[0]["text/html"], "html.parser")
    assert "Many <b>equilibria</b>." in page.select(".slider-frame")[1].text
    assert page.input["aria-label"] == 'A "<i>" label'
    assert page.img["alt"].startswith('An "<i>" alt')
    assert page.select("b, i") == [] and plt.get_fignums() == []


def test_the_packages_advice_gives_way_to_the_nearest_setting_that_works(shown):
    def solved(phi_pi):
        plan = FiscalPlan([1], repayment=0.3)
        return draw(solve_ikc(RepresentativeAgent(), plan, TaylorRule(phi_pi)).output[0])

    slider(solved, [0.5, 0.8, 1.5, 3.0], "φ_π", start=3.0, alt="A line.")
    page = BeautifulSoup(shown[0]["text/html"], "html.parser")
    words = page.select_one(".slider-refusal").text
    assert "indeterminate" in words and "Move the slider to 1.5" in words
    assert "phi_pi" not in words and "Try" not in words
    assert page.label.sub.text == "π"


@pytest.mark.parametrize("shared", ["nothing", "axis", "legend", "title"])
def test_panels_may_be_stacked_only_if_each_stands_alone(shown, shared):
    def panels(slope):
        options = {"figsize": (4, 2), "layout": "constrained", "width_ratios": [1, 2]}
        fig, axes = plt.subplots(1, 2, sharey=shared == "axis", **options)
        axes[0].plot([0, 1], label="A label that is as wide as the figure")
        if shared == "legend":
            fig.legend(loc="outside lower center")
        if shared == "title":
            fig.suptitle("A title that is as wide as the figure")
        return fig

    slider(panels, [1, 2], "Slope", alt="A line.")
    sizes = BeautifulSoup(shown[0]["text/html"], "html.parser").select_one("[data-panels]")
    assert bool(sizes) == (shared == "nothing")
    if sizes:
        left, right, height = map(int, sizes["data-panels"].split())
        assert left < right < 2 * left and left + right == 2 * height


def test_in_a_kernel_a_widget_changes_the_picture(shown, monkeypatch):
    boxes, make_box = [], ipywidgets.VBox
    monkeypatch.delenv("MACROBOOK_STATIC")
    monkeypatch.setattr(ipywidgets, "VBox", lambda kids: boxes.append(make_box(kids)) or boxes[0])
    slider(draw, [1, 2, -1], "Slope", alt="A line.")
    kind = "application/vnd.jupyter.widget-view+json"
    assert shown[0][kind] == boxes[0]._repr_mimebundle_()[kind]
    control, view = boxes[0].children
    control.index = 1
    assert "<img" in view.value and "Slope = 2" in view.value
    control.index = 2
    assert "equilibria" in view.value


def test_moving_axes_are_refused(shown):
    def careless(slope):
        fig, ax = plt.subplots()
        ax.plot([0, slope])
        return fig

    with pytest.raises(MacrobookError, match="axes at 2 differ"):
        slider(careless, [1, 2], "Slope", alt="A line.")


def test_a_bug_in_any_frame_is_not_hidden(shown):
    with pytest.raises(ZeroDivisionError):
        slider(lambda x: draw(1 / x), [1, 0], "Slope", alt="A line.")


@pytest.mark.parametrize(
    "change",
    [
        {"values": [1]},
        {"values": range(10**12)},
        {"values": 3},
        {"start": 7},
        {"values": [-1, 1]},
        {"draw": lambda value: None},
        {"draw": None},
        {"alt": ""},
        {"lable": "Slope"},
    ],
)
def test_bad_arguments_are_refused(shown, change):
    with pytest.raises(MacrobookError):
        slider(**{"draw": draw, "values": [1, 2], "label": "Slope", "alt": "A line."} | change)

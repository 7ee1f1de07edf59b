"""A slider that works in a kernel, on the static site and, as a still, in the PDF."""

import base64
import html
import io
import itertools
import math
import numbers
import os
import re
import traceback
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from PIL import Image

from .._checks import MacrobookError, checked, instance, shown
from ._label import label_html
from ._show import show
from ._svg import frames_form, svg_form

STATIC = "MACROBOOK_STATIC"  # set while the book is built, when no kernel will be listening
_DENSITY = 1.75  # image pixels for each screen pixel
_MOST_FRAMES = 25
_WIDGET = "application/vnd.jupyter.widget-view+json"

skipped = False  # Live cells set this while they run one of the book's cells unseen.


@dataclass(frozen=True)
class _Frame:
    setting: str
    picture: Image.Image | None = None
    limits: tuple[tuple[float, ...], ...] = ()
    refusal: str = ""
    gutter: int = 0
    svg: dict[str, str] = field(default_factory=dict)


class _Canvas(FigureCanvasAgg):
    """One for all frames, so that it measures each text once, and lays out like frames once."""

    last: Any = None, []  # what the latest layout depended on, and where it put the axes

    def picture(self, figure: Figure) -> Image.Image:
        self.figure = figure
        figure.set(dpi=100 * _DENSITY, canvas=self)
        texts = [(x.get_position(), re.sub(r"\d", "0", x.get_text())) for x in figure.findobj(Text)]
        key = str([texts, [ax.bbox.bounds for ax in figure.axes]])
        if key == self.last[0] and not (figure.texts or figure.subfigs):  # a layout moves these too
            figure.set_layout_engine("none")
            for ax, position in zip(figure.axes, self.last[1], strict=True):
                ax.set_position(position)
        self.draw()
        self.last = key, [ax.get_position(original=True) for ax in figure.axes]
        return Image.fromarray(np.asarray(self.buffer_rgba())).convert("RGB")


@checked
def slider(
    draw: Callable[[Any], Figure], values: Iterable[Any], label: str, *, start: Any = None, alt: str
) -> None:
    """Show the figure `draw(value)` under a slider that runs through `values`.

    `draw` must give every frame the same axis limits. If it raises a MacrobookError, the reason
    takes the picture's place, with the nearest setting that has one. `label` may have subscripts,
    as in `table`. `alt` describes the picture for those who cannot see it. On a phone, the site
    stacks two panels, unless they share a legend or the labels of an axis.
    """
    if not callable(draw):
        raise MacrobookError("draw is not a function. Pass one that returns a figure.")
    instance("label", label, str, '"Liquidity"')
    instance("alt", alt, str, '"Output rises, then falls."')
    if not label or not alt:
        raise MacrobookError("label and alt cannot be empty: screen readers depend on them.")
    settings, first = _settings(values, start)
    if skipped:
        return
    canvas = _Canvas()
    # Every frame is drawn now, since later cells may rebind the names that `draw` uses.
    frames = [_frame(draw, value, canvas, i == first) for i, value in enumerate(settings)]
    still = _still(frames, first)
    bundle: dict[str, Any] = {
        "image/png": _encoded(still, "png"),
        "text/plain": f"{label} = {frames[first].setting}. {alt}",
        **frames[first].svg,
        **frames_form([frame.svg for frame in frames]),
    }
    if os.environ.get(STATIC):
        bundle["text/html"] = _static(frames, first, label, alt)
    else:
        # Written out, because ipywidgets 7 has no method that returns it.
        widget = _live(frames, first, label, alt)
        bundle[_WIDGET] = {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}
    show(bundle, {"image/png": {"width": round(still.width / _DENSITY)}})


def _settings(values: Any, start: Any) -> tuple[list[Any], int]:
    """Return the values as a list, and the place of `start` among them."""
    listed = isinstance(values, Iterable) and not isinstance(values, str)
    settings = list(itertools.islice(values, _MOST_FRAMES + 1)) if listed else []
    if not 2 <= len(settings) <= _MOST_FRAMES:
        raise MacrobookError(f"values must list 2 to {_MOST_FRAMES} settings: each is drawn.")
    if start is None:
        return settings, 0
    for index, value in enumerate(settings):
        both_numbers = isinstance(value, numbers.Real) and isinstance(start, numbers.Real)
        if math.isclose(value, start, abs_tol=1e-12) if both_numbers else value == start:
            return settings, index
    raise MacrobookError(f"start={shown(start)} is not among the values. Choose one of them.")


def _frame(draw: Callable[[Any], Figure], value: Any, canvas: _Canvas, opens: bool) -> _Frame:
    is_float = isinstance(value, float | np.floating)
    setting = f"{round(value, 12):zg}".replace("-", "−") if is_float else str(value)
    already_open = set(plt.get_fignums())
    try:
        try:
            figure = draw(value)
        except MacrobookError as error:
            return _Frame(setting, refusal=_reason(error))
        instance("What draw returns", figure, Figure, "the fig from plt.subplots()")
        picture = canvas.picture(figure)
        limits = tuple(ax.get_xlim() + ax.get_ylim() for ax in figure.axes)
        gutter = _gutter(figure) if opens else 0
        FigureCanvasAgg(figure)  # its own again, since its SVG may be drawn after the next frame
        return _Frame(setting, picture, limits, gutter=gutter, svg=svg_form(figure))
    finally:
        for number in set(plt.get_fignums()) - already_open:
            plt.close(number)


def _reason(error: MacrobookError) -> str:
    """An author's own words, or the package's less what only a programmer could use."""
    *_, (raiser, _) = traceback.walk_tb(error.__traceback__)
    if not raiser.f_globals.get("__name__", "").startswith("macrobook."):
        return str(error)
    reason = re.split(r"(?<=\.) (?=[A-Z])", str(error))[0]  # what to try comes later
    reason = re.sub(r"^With \w+=\S+, (?!\w+=)| under \w+=[\d.]*\d", "", reason)
    return reason if str(error).startswith(reason) else reason[0].upper() + reason[1:]


def _gutter(figure: Figure) -> int:
    """The column of pixels that cuts the figure into halves that stand alone, or else 0."""
    boxes = [part.get_tightbbox() for part in (*figure.axes, *figure.legends, *figure.texts)]
    spans = [(box.x0, box.x1) for box in boxes if box]
    middle = figure.bbox.width / 2
    left = [end for start, end in spans if start + end < 2 * middle]
    right = [start for start, end in spans if start + end >= 2 * middle]
    has_scales = all(ax.get_yticklabels() for ax in figure.axes)
    if left and right and max(left) < min(right) and has_scales:
        return round((max(left) + min(right)) / 2)
    return 0


def _still(frames: list[_Frame], first: int) -> Image.Image:
    """Return the opening picture, once every other is known to share its axes."""
    opening = frames[first]
    if opening.picture is None:
        raise MacrobookError(
            f"The slider starts at {opening.setting}, which has no picture to print: "
            f"{opening.refusal} Choose another start."
        )
    for frame in frames:
        if frame.picture is not None and not (
            len(frame.limits) == len(opening.limits) and np.allclose(frame.limits, opening.limits)
        ):
            raise MacrobookError(
                f"The axes at {frame.setting} differ from those at {opening.setting}, which would "
                "hide the change. Fix them in draw with ax.set(xlim=..., ylim=...)."
            )
    return opening.picture


def _encoded(picture: Image.Image, kind: str) -> str:
    stream = io.BytesIO()
    picture.save(stream, kind, lossless=True, method=1, quality=20)
    return base64.b64encode(stream.getvalue()).decode()


def _frame_html(frames: list[_Frame], index: int, label: str, alt: str) -> str:
    frame = frames[index]
    setting = f"{label} = {frame.setting}"
    if frame.picture is None:
        drawn = [place for place, other in enumerate(frames) if other.picture]
        nearest = frames[min(drawn, key=lambda place: abs(place - index))].setting
        words = html.escape(f"{frame.refusal} Move the slider to {nearest} for a picture.")
        return (
            '<p class="slider-refusal tex2jax_ignore mathjax_ignore">'
            f"<strong>{label_html(setting)}</strong><br>{words}</p>"
        )
    return (
        f'<img src="data:image/webp;base64,{_encoded(frame.picture, "webp")}" '
        f'alt="{html.escape(f"{alt} ({setting})")}" '
        f'width="{round(frame.picture.width / _DENSITY)}">'
    )


def _static(frames: list[_Frame], first: int, label: str, alt: str) -> str:
    """The markup that the site's script, booktools/site/static/book.js, brings to life."""
    pictures = "".join(
        f'<div class="slider-frame{" current" if index == first else ""}" '
        f'data-setting="{html.escape(frame.setting)}">'
        f"{_frame_html(frames, index, label, alt)}</div>"
        for index, frame in enumerate(frames)
    )
    name, setting = html.escape(label), html.escape(frames[first].setting)
    panels, gutter = "", frames[first].gutter
    drawn = [frame.picture for frame in frames if frame.picture]
    if gutter and not any(np.ptp(np.asarray(x)[:, gutter]) for x in drawn):  # blank in every frame
        panels = f' data-panels="{gutter} {drawn[0].width - gutter} {drawn[0].height}"'
    return (
        f'<div class="macrobook-slider"><label><span>{label_html(label)}</span>'
        f'<input type="range" min="0" max="{len(frames) - 1}" step="1" value="{first}" '
        f'aria-label="{name}" aria-valuetext="{setting}" autocomplete="off">'
        f'<span class="slider-setting" aria-hidden="true">{setting}</span></label>'
        f'<div class="slider-frames" aria-live="polite"{panels}>{pictures}</div></div>'
    )


def _live(frames: list[_Frame], first: int, label: str, alt: str) -> Any:
    import ipywidgets

    views = [_frame_html(frames, index, label, alt) for index in range(len(frames))]
    control = ipywidgets.SelectionSlider(
        options=[(frame.setting, index) for index, frame in enumerate(frames)],
        value=first,
        description=label,
        style={"description_width": "initial"},
        layout={"width": "min(36em, 95%)"},
    )
    view = ipywidgets.HTML(views[first])
    control.observe(lambda change: setattr(view, "value", views[change["new"]]), names="value")
    return ipywidgets.VBox([control, view])

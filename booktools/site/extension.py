"""The site's Sphinx extension: what happens at each stage of a build."""

import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config

from ..live import extension as live
from ..myst import works
from ..notebooks.editions import write_editions
from ..runs import extension as runs
from . import every_edition, figures, incremental, licences, numbering, patches, publishing, search

HERE = Path(__file__).parent
# MathJax ships 24 MB. Pages load one script, its fonts and, on demand, TeX's extensions.
MATHJAX_IN_USE = ("tex-chtml.js", "output/chtml/fonts/woff-v2/", "input/tex/extensions/")
UNUSED = re.compile(r"(?i)thebe|sphinx_highlight")
UNUSED_FILES = ("sphinx-thebe.js", "sphinx-thebe.css", "searchtools.js", "language_data.js")


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_config_value("macrobook_toc", "_toc.yml", "env")
    app.add_config_value("macrobook_repository", None, "html")
    app.setup_extension("booktools.exercises.extension")
    patches.patch_libraries()
    stages: dict[str, list[Any]] = {
        "config-inited": [configure, publishing.locate],
        "builder-inited": [patches.adjust_builder, every_edition.check_pages, live.prepare],
        "env-before-read-docs": [incremental.write_only_what_is_read],
        "source-read": [runs.publish],
        "doctree-read": [
            free_image_heights,
            name_folds,
            every_edition.check_captions,
            publishing.unlink_dropped_pages,
            live.drop_quoted,
        ],
        "doctree-resolved": [figures.offer],
        "html-page-context": [mend_markup, search.name_passages],
        "build-finished": [runs.publish_sources, finish],
    }
    for stage, steps in stages.items():
        for step in steps:
            app.connect(stage, step)
    # These must come before or after the steps of other extensions, whose priority is 500.
    app.connect("doctree-read", incremental.detach_exercises, priority=900)
    app.connect("env-get-updated", numbering.renumber, priority=900)
    app.connect("html-page-context", drop_unused, priority=900)
    app.connect("html-page-context", publishing.add_buttons, priority=900)
    app.connect("build-finished", prune, priority=900)
    for style in ("figures.css", "book.css", "exercises.css"):
        app.add_css_file(style, priority=900)
    for script in ("figures.js", "book.js"):
        app.add_js_file(script, loading_method="defer")
    return {"parallel_read_safe": True, "parallel_write_safe": True}


def configure(app: Sphinx, config: Config) -> None:
    config.html_static_path.append(str(HERE / "static"))
    config.templates_path = [*config.templates_path, str(HERE / "templates")]
    config.html_favicon = config.html_favicon or str(HERE / "static/favicon.svg")
    config.html_additional_pages = config.html_additional_pages | {"search": "search.html"}
    footer = ["author", "copyright", "last-updated", "extra-footer", "licences-link"]
    config.html_theme_options.setdefault("footer_content_items", footer)
    works.share_with_sphinx(Path(app.srcdir))


def finish(app: Sphinx, error: Exception | None) -> None:
    if app.builder.format != "html" or error:
        return
    with ThreadPoolExecutor() as beside:
        indexing = beside.submit(search.write_index, app)
        incremental.note_files(app)
        figures.delete_stale(app)
        if not Path(app.outdir, "licences.html").exists():  # new software empties the folder
            licences.write_for_site(app)
        write_editions(Path(app.srcdir), Path(app.outdir, "notebooks"), app.config.macrobook_toc)
        indexing.result()


def free_image_heights(app: Sphinx, doctree: nodes.document) -> None:
    """Let a figure keep its shape when a narrow page shrinks it."""
    for image in doctree.findall(nodes.image):
        image.attributes.pop("height", None)


def name_folds(app: Sphinx, doctree: nodes.document) -> None:
    """MyST-NB would say "Show the code" on every fold."""
    for cell in doctree.findall(nodes.container):
        if cell.get("hide_mode") == "output":
            cell["prompt_show"], cell["prompt_hide"] = "Show the result", "Hide the result"
        elif cell.get("hide_mode") == "input" and cell.astext().rstrip().endswith("use_style()"):
            cell["prompt_show"], cell["prompt_hide"] = "Show the imports", "Hide the imports"


def drop_unused(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """Jupyter Book adds Thebe's scripts even when Thebe is off, and Sphinx those of its search."""
    for key in ("script_files", "css_files"):
        context[key][:] = [
            asset
            for asset in context[key]
            if not UNUSED.search(f"{asset.filename} {asset.attributes.get('body', '')}")
        ]


def mend_markup(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """Drop Thebe's settings, tie punctuation to its formula and replace a withdrawn ARIA role."""
    if "body" in context:
        body = re.sub(r'(?s)<script type="text/x-thebe-config">.*?</script>', "", context["body"])
        formula_then_stop = r'<span class="math [^"]*">[^<]*</span>[.,;:?)]+'
        body = re.sub(formula_then_stop, r'<span class="text-nowrap">\g<0></span>', body)
        context["body"] = body.replace('role="doc-biblioentry"', 'role="listitem"')


def prune(app: Sphinx, error: Exception | None) -> None:
    """Delete the source maps, and the scripts and parts of MathJax that no page loads."""
    static = Path(app.outdir, "_static")
    for file in [path for path in static.rglob("*") if path.is_file()]:
        name = file.relative_to(static).as_posix()
        spare = name.startswith("mathjax/") and not name[len("mathjax/") :].startswith(
            MATHJAX_IN_USE
        )
        if spare or file.suffix == ".map" or name in UNUSED_FILES:
            file.unlink()

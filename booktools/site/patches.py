"""Each place where the site reaches into a library, because no public hook will do.

tests/booktools/site/test_patches.py fails when the code that one of them relies on changes.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import myst_nb.sphinx_
from myst_parser.mdit_to_docutils.sphinx_ import SphinxRenderer
from sphinx.application import Sphinx
from sphinx_proof.domain import ProofDomain

from ..runs.extension import KeptRun


def patch_libraries() -> None:
    # MyST-NB's own cache would not notice a change in the package or in a file of data.
    vars(myst_nb.sphinx_)["create_client"] = lambda notebook, source, config, logger, _: KeptRun(
        notebook, Path(source), config, logger
    )
    # MyST would name each \begin{align} at random, so that a link to it would not last.
    SphinxRenderer._random_label = _equation_name  # type: ignore[method-assign]
    # To read pages side by side, Sphinx needs this. sphinx-proof merges its records elsewhere.
    ProofDomain.merge_domaindata = lambda *_: None


def adjust_builder(app: Sphinx) -> None:
    # These two act only once every page has been read, and do not say so.
    for name in {"sphinx_multitoc_numbering", "sphinx-mathjax-offline"} & set(app.extensions):
        app.extensions[name].parallel_read_safe = True
    vars(app.builder)["search"] = False  # Pagefind indexes the site


def choose_pages_to_write(app: Sphinx, choose: Callable[[Any], Any]) -> None:
    """Sphinx lets an extension add to the pages that it writes again, but not take any away."""
    write = app.builder.write
    vars(app.builder)["write"] = lambda old, updated, method: write(old, choose(updated), method)


def _equation_name(self: SphinxRenderer) -> str:
    env = self.sphinx_env
    return f"{Path(env.docname).name}-{env.new_serialno('amsmath') + 1}"

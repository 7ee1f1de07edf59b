"""Find faults in the PDF: those that LaTeX reports, and anything of the site's that it lacks."""

import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from bs4 import BeautifulSoup, SoupStrainer

SLACK = {"h": 3.0, "v": 14.0}  # points by which text may overrun the side and the foot unseen
FAULTS = re.compile(
    r"^! .*(?:\n(?!! ).*){0,8}?\nl\.\d+ .*"  # an error, down to the line that caused it
    r"|^! .*"
    r"|^Missing character: .*"
    r"|^.*Warning: (?:(?:Hyper r|R)eference|Citation) .* undefined.*"
    r"|^.*Warning: (?:Label .* multiply defined|Float too large).*"
    r"|^Overfull \\(?P<way>[hv])box \((?P<points>[\d.]+)pt.*\n?.*",
    re.MULTILINE,
)


def log_faults(log: str) -> list[str]:
    """Errors, missing glyphs, broken references and overruns, from LaTeX's log."""
    hits = FAULTS.finditer(log)
    found = [hit for hit in hits if not hit["way"] or float(hit["points"]) > SLACK[hit["way"]]]
    # An error stops LaTeX before it has met the labels, so its other complaints would mislead.
    errors = [hit for hit in found if hit[0].startswith("!")]
    return list(dict.fromkeys(hit[0].strip()[:600] for hit in errors or found))


def omissions(site: Path, text: str) -> list[str]:
    """The site's titles and numbers that `text`, the PDF's, lacks."""
    printed = _squeeze(text)
    pages = sorted(site.glob("chapters/*.html"))
    if not pages:
        return [f"There are no pages in {site} to compare the PDF with."]
    return [
        f"The PDF lacks “{landmark}”, from {page.name}."
        for page in pages
        for landmark in _landmarks(page.read_text(encoding="utf-8"))
        if _squeeze(landmark) not in printed
    ]


def _landmarks(markup: str) -> Iterator[str]:
    """Each heading, caption and statement's title, with its number, and each equation's number."""
    markup = re.sub(r"(?s)<pre>.*?</pre>", "", markup)  # most of a page's tags, and no title
    page = BeautifulSoup(markup, "html.parser", parse_only=SoupStrainer("article"))
    for link in page.select(".headerlink, .footnote-reference, .figure-svg"):
        link.decompose()
    titles = "h1, h2, figcaption p:first-child, caption:has(.caption-number), .eqno"
    titles += ", :is(.admonition-title, .code-block-caption):has(.caption-number)"
    for title in page.select(titles):
        # Only the opening is compared, since formulas and line ends come out differently in print.
        yield " ".join(title.get_text().split()).split("\\(")[0][:45]


def _squeeze(text: str) -> str:
    """Keep letters, digits, brackets and the point within a number."""
    return "".join(re.findall(r"(?<=\w)\.(?=\d)|[A-Za-z\d()]", unicodedata.normalize("NFKD", text)))

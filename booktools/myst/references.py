"""Fill in a page's references, citations and footnotes, once every label is known."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import PurePosixPath

from sphinxcontrib.bibtex.citation_target import parse_citation_targets

from ..contents import plain_name
from .ledger import PLACE, Ledger, Target, key_of
from .spans import quotation
from .works import Work

HELD_PLACE = re.compile(PLACE.format(r"(\d+)"))


@dataclass
class Resolver:
    ledger: Ledger
    works: Mapping[str, Work]
    elsewhere: Mapping[str, Target]  # the other pages' labels
    siblings: Collection[str]  # the pages that have notebooks

    def resolved(self, text: str, cited: set[str]) -> str:
        """Each footnote follows the text that cites it. The works met are added to `cited`."""
        noted: list[str] = []
        parts = [self._filled(text, cited, noted)]
        for label in noted:  # the list grows if one note cites another
            number, note = self.ledger.footnotes.get(label, (label, ""))
            parts.append(quotation(f"<sup>{number}</sup> {self._filled(note, cited, noted)}"))
        return "\n\n".join(parts)

    def _filled(self, text: str, cited: set[str], noted: list[str]) -> str:
        def fill(place: re.Match[str]) -> str:
            role, target, words = self.ledger.references[int(place[1])]
            if role == "footnote":
                noted.extend({target} - set(noted))
                return f"<sup>{self.ledger.footnotes.get(target, (target,))[0]}</sup>"
            if role.startswith("cite"):
                return self._citation(role.partition(":")[2], target, cited)
            return self._reference(role, target, self._filled(words, cited, noted))

        return HELD_PLACE.sub(fill, text)

    def _reference(self, role: str, label: str, words: str) -> str:
        """The site's build reports a label that does not exist."""
        target = None if role == "term" else self._find(role, label)
        if not target:
            is_page = role == "doc" or (role == "link" and ".md" in label)
            return words or (plain_name(label.partition("#")[0]) if is_page else label)
        title = HELD_PLACE.sub("", target.title)  # a caption's own references stay with it
        name = f"{target.kind} {target.number}".strip()
        if target.kind == "Equation":
            words = words if role == "link" and words else f"({target.number})"
        elif role == "numref":
            words = (words or name).replace("%s", target.number)
            words = words.replace("{number}", target.number).replace("{name}", title)
        elif not words:
            words = title if target.kind in ("Section", "Figure", "Table", "Listing", "") else name
        is_away = target.page != self.ledger.path.stem and target.page in self.siblings
        return f"[{words}]({target.page}.ipynb)" if is_away else words

    def _find(self, role: str, label: str) -> Target | None:
        path, _, anchor = label.partition("#")
        page = PurePosixPath(path).name.removesuffix(".md")
        keys = {"doc": [f"{page}.md"], "link": [anchor, path, f"{page}.md"]}.get(role, [label])
        for key in keys:
            for targets in (self.ledger.targets, self.elsewhere):
                if target := targets.get(key) or targets.get(key_of(key)):
                    return target
        if role == "link" and page in self.siblings:
            return Target("", "", page, page)
        return None

    def _citation(self, style: str, targets: str, cited: set[str]) -> str:
        try:
            works = list(parse_citation_targets(targets))
        except ValueError:
            return targets
        marks = []
        for key, before, after in works:
            cited.add(key)
            number, _, names, _ = self.works.get(key, Work(key, "", [key]))
            mark = f"{before} {number}".strip() + (after and f", {after}")
            marks.append(f"{_authors(names, 's' in style)} [{mark}]" if "t" in style else mark)
        return ", ".join(marks) if "t" in style or "al" in style else f"[{', '.join(marks)}]"


def _authors(names: list[str], in_full: bool) -> str:
    if len(names) <= 2:
        return " and ".join(names)
    return f"{', '.join(names[:-1])}, and {names[-1]}" if in_full else f"{names[0]} *et al.*"

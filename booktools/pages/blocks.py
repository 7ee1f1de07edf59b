"""Turn a MyST page into cells that plain Jupyter shows well, numbered as on the site."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..chapters import option_of, tags_of
from ..myst import directives
from ..myst.ledger import Ledger
from ..myst.parser import Directive, Node, as_directive
from ..myst.references import Resolver
from ..myst.writer import Writer
from .code import libraries_in, without_quoted

EXERCISES = ("exercise", "exercise-start")
SOLUTIONS = ("solution", "solution-start")
UNSAFE_START = (
    "Students would see this solution. Give {solution-start} its exercise's label, and in place "
    "of :hidden: use withhold_solutions in _config.yml."
)


@dataclass
class Block:
    kind: str  # "text", "code", "answer" where a solution starts, or "work" where there is none
    source: str
    exercise: str = ""  # the label of the one whose solution this is part of
    tags: set[str] = field(default_factory=set)


class Page:
    """A page as a list of `blocks`, whose references its `resolver` fills in.

    `label` is the page's number or letter. `read_pages` in reading.py makes a book's pages, and
    lets them refer to each other.
    """

    resolver: Resolver

    def __init__(self, cells: list[Any], path: Path, label: str) -> None:
        cells = [cell for cell in cells if "remove-cell" not in tags_of(cell)]
        self.path, self.ledger = path, Ledger(path.parent.parent, path, label)
        self.shown = "\n".join(cell.source for cell in cells)  # the text that readers get
        self.libraries: set[str] = set()  # that its code imports
        self.numbers: dict[str, str] = {}  # of the exercises, by label
        self.classes: dict[str, list[str]] = {}
        self.blocks: list[Block] = []
        self._solving, self._opened = "", 0  # the exercise's label, and its solution's line
        writer = Writer(self.ledger, directives.form)
        # All are parsed first, since a footnote's text may be in a later cell than its mark.
        parsed = [
            writer.parser.blocks(x.source, x.first_line) if x.cell_type == "markdown" else []
            for x in cells
        ]
        for cell, nodes in zip(cells, parsed, strict=True):
            writer.line = cell.first_line
            if cell.cell_type == "code":
                self._code(writer, cell)
            elif cell.cell_type == "raw":
                writer.refuse("A {raw-cell} shows in no edition. Write it as text, or delete it.")
            self._markdown(writer, nodes)
        if self._solving:
            writer.line = self._opened
            writer.refuse("This solution has no {solution-end}. Add one.")
        writer.write_footnotes()
        solved = {block.exercise for block in self.blocks if block.kind == "answer"}
        self.blocks = [x for x in self.blocks if x.kind != "work" or x.exercise not in solved]

    def _add(self, kind: str, source: str, **details: Any) -> None:
        if source:
            self.blocks.append(Block(kind, source, exercise=self._solving, **details))

    def _code(self, writer: Writer, cell: Any) -> None:
        tags = tags_of(cell)
        self.libraries.update(libraries_in(cell.source, self.path.parent))
        self._add("code", without_quoted(cell.source), tags=tags)
        if (caption := option_of(cell, "figure", "caption")) and "remove-output" not in tags:
            name = option_of(cell, "figure", "name")
            self._add("text", directives.caption(writer, name, caption, writer.line))

    def _markdown(self, writer: Writer, nodes: list[Node]) -> None:
        """A directive gets a cell to itself. A heading starts one, so that Jupyter can fold it."""
        prose: list[str] = []
        for node in nodes:
            directive = as_directive(node)
            if directive or node.type in ("heading", "fence"):
                self._add("text", "\n\n".join(filter(None, prose)))
                prose = []
            if node.type == "heading":
                prose.append(writer.heading(node))
            elif directive:
                self._directive(writer, node, directive)
            else:
                prose.append(writer.block(node))
        self._add("text", "\n\n".join(filter(None, prose)))

    def _directive(self, writer: Writer, node: Node, directive: Directive) -> None:
        if directive.name == "solution-start":
            self._opened = writer.line = directive.line
            if "hidden" in directive.options or not directive.argument:
                writer.refuse(UNSAFE_START)
        if directive.name in EXERCISES + SOLUTIONS and "hidden" in directive.options:
            return
        if directive.name in EXERCISES:
            writer.begin(node)
            self._exercise(writer, directive)
        elif directive.name in SOLUTIONS:
            writer.begin(node)
            self._solving = directive.argument
            exercise = self.ledger.hold_place("ref", directive.argument)
            self._add("answer", f"#### Solution to {exercise}")
            self._add("text", directives.body(writer, directive))
            self._solving = directive.argument if directive.name == "solution-start" else ""
        elif directive.name == "solution-end":
            self._solving = ""
        elif directive.name == "exercise-end":
            self._put_work_last()
        else:
            follows_exercise = bool(self.blocks) and self.blocks[-1].kind == "work"
            self._add("text", writer.block(node))
            if directive.name == "hint" and follows_exercise:
                self._put_work_last()

    def _exercise(self, writer: Writer, directive: Directive) -> None:
        options = directive.options
        label = options.get("label") or f"exercise-{len(self.numbers) + 1}"
        target = writer.target("Exercise", label, directive.argument, "nonumber" not in options)
        self.numbers[label], self.classes[label] = target.number, directive.classes
        heading = f"Exercise {target.number}".strip() + (target.title and f": {target.title}")
        self._add("text", f"### {heading}\n\n{directives.body(writer, directive)}".strip())
        self.blocks.append(Block("work", "", exercise=label))

    def _put_work_last(self) -> None:
        if places := [index for index, block in enumerate(self.blocks) if block.kind == "work"]:
            self.blocks.append(self.blocks.pop(places[-1]))

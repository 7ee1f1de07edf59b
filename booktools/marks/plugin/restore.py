"""Put a student's work back among the released cells, so that nbgrader finds each of them once."""

import copy
import re
from typing import Any

from nbformat import from_dict

MARKING = "def mark_answer("  # in the cell that the tests need
POINTER = "This cell was left blank, but the answer may be in another cell or file."


def role(cell: Any) -> dict[str, Any]:
    about = cell.metadata.get("nbgrader") if isinstance(cell.metadata, dict) else None
    return about if isinstance(about, dict) else {}


def name_of(cell: Any) -> str:
    return str(role(cell).get("grade_id", ""))


def is_new(cell: Any, models: list[Any]) -> bool:
    return bool(cell.source.strip()) and not any(_same_text(cell, model) for model in models)


def restored(handed: list[Any], models: list[Any], has_other_files: bool) -> list[Any]:
    """The cells to mark, in the student's order. `models` are the cells that were released.

    Each cell's `metadata.rank` gives a second order, the book's. A locked cell that was edited
    follows its original as one of the student's own, and has no rank unless it gives an answer.
    """
    places = _places(handed, models)
    answers = {
        name_of(x): n for n, x in enumerate(models) if f"test_{name_of(x)}" in map(name_of, models)
    }
    start = next((n for n, x in enumerate(models) if role(x).get("solution")), 0)
    cells, last, anchor = [], -1, 0
    for index, cell in enumerate(handed):
        place, is_work = places.get(index), is_new(cell, models) and MARKING not in cell.source
        gives = [n for name, n in answers.items() if _assigns(cell.source, name)]
        if place is not None:
            model, last = models[place], place
            if name_of(model).removeprefix("test_") not in answers:
                anchor = place
            is_answer = role(model).get("solution")
            cells.append(_copy(model, place, cell if is_answer else None))
            if is_work and not is_answer:
                cells.append(_own(cell, min(gives, default=None), last))
        elif is_work or _is_chapter_code(cell, models):
            cells.append(_own(cell, min(gives, default=max(anchor, start - 1) + 0.5), last))
    for place, model in enumerate(models):
        if place not in places.values():
            before = [n for n, x in enumerate(cells) if x.get("place") == place - 1]
            cells.insert(before[0] + 1 if before else 0, _copy(model, place))
    _find_written_answers(cells, models, has_other_files)
    for name in answers:
        _disarm_dots(cells, name)
    second = sorted((x for x in cells if x.order is not None), key=lambda x: x.order)
    for rank, cell in enumerate(_tests_after_answers(second, answers)):
        cell.metadata.rank = rank
    for index, cell in enumerate(cells):
        cell.id = f"cell-{index}"
        for key in ("place", "order", "after"):
            cell.pop(key, None)
    return _tests_after_answers(cells, answers)


def _places(handed: list[Any], models: list[Any]) -> dict[int, int]:
    """For each cell that stands for a released one, that one's place."""
    places: dict[int, int] = {}
    new = [is_new(cell, models) for cell in handed]
    for place, model in enumerate(models):
        fits = {n: _fit(x, model, new[n]) for n, x in enumerate(handed) if n not in places}
        if any(fits.values()):
            places[max(fits, key=fits.__getitem__)] = place
    return places


def _fit(cell: Any, model: Any, is_edited: bool) -> int:
    """Copying doubles a cell's name and some editors drop it, so its text counts too."""
    is_named = is_edited and name_of(model) != "" and name_of(cell) == name_of(model)
    if not role(model).get("solution"):
        return 2 * _same_text(cell, model) + is_named
    same_start = cell.source.splitlines()[:1] == model.source.splitlines()[:1]
    return 2 * is_named + (is_edited and same_start and model.cell_type == "code")


def _same_text(cell: Any, model: Any) -> bool:
    size = len(model.source) // 2  # a quick way to pass over most pairs
    return len(cell.source) >= size and cell.source.split() == model.source.split()


def _is_chapter_code(cell: Any, models: list[Any]) -> bool:
    """A student may have copied it to get its values back."""
    locked = (x for x in models if role(x).get("locked") and not role(x).get("grade"))
    return any(_same_text(cell, model) for model in locked)


def _copy(model: Any, place: int, work: Any = None) -> Any:
    cell = copy.deepcopy(model)
    cell.place = cell.order = place
    if work:
        _fill(cell, work)
    return cell


def _own(work: Any, order: float | None, after: int) -> Any:
    """With none of its metadata, which could pass it off as a marked cell."""
    kind = work.cell_type if work.cell_type in ("code", "raw") else "markdown"
    cell = from_dict({"cell_type": kind, "metadata": {}, "order": order, "after": after})
    cell.update({"outputs": [], "execution_count": None} if kind == "code" else {})
    _fill(cell, work)
    return cell


def _fill(cell: Any, work: Any) -> None:
    cell.source = work.source
    if cell.cell_type == "markdown" and isinstance(work.get("attachments"), dict):
        cell.attachments = work.attachments  # pasted pictures


def _find_written_answers(cells: list[Any], models: list[Any], has_other_files: bool) -> None:
    """nbgrader gives a blank cell zero unseen, which is right only if the answer is nowhere."""
    blank = [x for x in cells if role(x).get("grade") and role(x).get("solution")]
    blank = [x for x in blank if not is_new(x, models)]
    for cell in blank:
        near = (x for x in cells if x.get("after") == cell.place - 1 and x.order is not None)
        if work := next((x for x in near if x.cell_type == cell.cell_type), None):
            _fill(cell, work)
            cells[:] = [x for x in cells if x is not work]
    own = [x for x in cells if "after" in x]
    for cell in blank:
        could_be = (x.cell_type == cell.cell_type or x.after == cell.place - 1 for x in own)
        if not is_new(cell, models) and (has_other_files or any(could_be)):
            cell.source = f"# {POINTER}" if cell.cell_type == "code" else POINTER


def _assigns(code: str, name: str) -> bool:
    return bool(re.search(rf"(?m)^[^#=\n]*\b{name}\b[^#=\n]*=(?!=| *\.\.\.)", code))


def _disarm_dots(cells: list[Any], name: str) -> None:
    """`answer = ...` would wipe an answer that was given in an earlier cell."""
    code = [cell for cell in cells if cell.cell_type == "code"]
    if any(_assigns(cell.source, name) for cell in code):
        for cell in code:
            cell.source = re.sub(rf"(?m)^(?={name} *= *\.\.\.)", "# ", cell.source)


def _tests_after_answers(cells: list[Any], answers: dict[str, int]) -> list[Any]:
    for name in answers:
        test = next(x for x in cells if name_of(x) == f"test_{name}")
        cells = [x for x in cells if x is not test]
        code = ((n, x) for n, x in enumerate(cells) if x.cell_type == "code")
        cells.insert(
            1 + max(n for n, x in code if name_of(x) == name or _assigns(x.source, name)), test
        )
    return cells

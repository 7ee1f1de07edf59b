"""What an assignment's test cells call. This text is copied into each notebook, after `checker`."""

from typing import Any

from ..exercises.check import checker


def check_form(name: str, value: Any, count: int) -> None:
    """Say whether `value` is the right number of numbers. It cannot tell if they are right."""
    anything = {"values": [0] * count, "margins": float("inf"), "message": "Ready to be marked."}
    checker({name: {"verdicts": [anything]}})(name, value)


def mark_answer(name: str, value: Any, key: str) -> None:
    """nbgrader gives a test cell its points unless the cell raises an error."""
    said: list[str] = []
    checker(key, say=said.append)(name, value)
    if said != [f"{name}: Right."]:
        raise AssertionError(said[0].replace("Not yet.", "Wrong.").replace(" Try the hint.", ""))
    print(said[0])

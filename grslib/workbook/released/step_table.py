"""Table I."""

from typing import Any


def step_table(book: Any, name: str) -> Any:
    return book.step_table(name)

"""What goes wrong in a model or its data."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from gdpl._result import Result


class ModelError(Exception):
    """An error in a model or its data. It reads as the command would print it.

    The place and the message are those of the first fault, and `errors` has each fault by itself. With no place,
    `file` is "" and `line` and `column` are 0. If a solve came before the error, `result` keeps it.
    """

    def __init__(
        self, text: str, file: str = "", line: int = 0, column: int = 0, message: str = "", notes: Sequence[str] = ()
    ) -> None:
        super().__init__(text)
        self.file = file
        self.line = line
        self.column = column
        self.message = message or text
        self.notes = list(notes)
        self.errors: list[ModelError] = [self]
        self.result: Result | None = None


class ModelWarning(UserWarning):
    """A warning about a model, its data or its starting values."""

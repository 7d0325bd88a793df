"""The outcome of a solve."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any, Literal

from gdpl import _html
from gdpl._labels import Label, as_returned

if TYPE_CHECKING:
    import pandas

Status = Literal["optimal", "feasible", "infeasible", "unbounded", "unknown"]
# The parts of the JSON document that hold values by name.
SECTIONS = ("variables", "expressions", "disjunctions", "disjuncts")


@dataclass(frozen=True)
class Culprit:
    """A member of a conflict. A bound has its variable's name, and the kind "lower" or "upper"."""

    name: str
    index: tuple[Label, ...]
    kind: str
    text: str  # with the data's numbers
    file: str
    line: int
    loosen_by: float | None  # the least move of this one that makes the model feasible, if that is known


class Values(dict[Any, Any]):
    """Values by index. An index is also found as it was given, such as "7" for 7, or a date for its text."""

    def __missing__(self, key: object) -> Any:
        if key not in self:
            raise KeyError(key)
        return super().__getitem__(as_returned(key))

    def __contains__(self, key: object) -> bool:
        try:
            return super().__contains__(key) or super().__contains__(as_returned(key))
        except TypeError:
            return False

    def get(self, key: object, default: Any = None, /) -> Any:
        return self[key] if key in self else default  # noqa: SIM401


class Result:
    """How a solve ended, and its values: result["start"] is a dict by index, or for a scalar its number.

    A disjunction's value is the name of its chosen member. What is unknown or infinite is None.
    """

    def __init__(self, answer: Mapping[str, Any]) -> None:
        self._answer = answer
        self.json: dict[str, Any] = answer["document"]
        self.status: Status = self.json["status"]
        self.objective: float | None = self.json.get("objective")
        self.objectives: list[float] = self.json.get("objectives", [])
        self.bound: float | None = self.json.get("bound")
        self.gap: float | None = self.json.get("gap")
        self.interrupted: bool = self.json.get("interrupted", False)
        self.conflict = [
            Culprit(c["name"], tuple(c["index"]), c["kind"], c["text"], c["file"], c["line"], c.get("loosen_by"))
            for c in self.json.get("conflict", [])
        ]
        self.svg: str | None = answer["plot"] or None
        self._records = {name: records for part in SECTIONS for name, records in self.json.get(part, {}).items()}
        self._values: dict[str, Values] = {}

    @property
    def solutions(self) -> list[Result]:
        """The solutions that solve(solutions=n) has found, the best first."""
        others = self.json.get("solutions", [])[1:]
        shared = {"headings": self._answer["headings"], "plot": ""}
        return [self] * (self.objective is not None) + [
            Result({**shared, "document": other, "summary": f"{other['status']}, objective {other['objective']}"})
            for other in others
        ]

    def __getitem__(self, name: str) -> Any:
        if name not in self._values:
            self._values[name] = Values((row[0] if len(row) == 2 else row[:-1], row[-1]) for row in self._rows(name))
        values = self._values[name]
        return values[()] if len(values) == 1 and () in values else values

    def __iter__(self) -> Iterator[str]:
        return iter(self._records)

    def keys(self) -> list[str]:
        """List the names that have values, so that dict(result) has them all."""
        return list(self._records)

    def __contains__(self, name: object) -> bool:
        return name in self._records

    def frame(self, name: str) -> pandas.DataFrame:
        """Return a name's values as a DataFrame: a column for each label of the index, then one for the value."""
        try:
            import pandas
        except ImportError as error:
            raise ImportError("Result.frame needs pandas: pip install pandas") from error
        rows, columns = self._rows(name), self._columns(name)
        frame = pandas.DataFrame(rows, columns=columns)
        return frame if name in self.json["disjunctions"] else frame.astype({columns[-1]: float})

    def __str__(self) -> str:
        return str(self._answer["summary"]).rstrip()

    def __repr__(self) -> str:
        return f"<gdpl.Result {self.status}" + (">" if self.objective is None else f", objective {self.objective}>")

    def _repr_html_(self) -> str:
        if self.objective is None:
            return _html.preformatted(str(self))
        facts = {"objective": self.objective} | ({} if self.status == "optimal" else {"bound": self.bound})
        tables = [(self._columns(name), self._rows(name)) for name in self]
        return _html.page(self.status, facts, self.svg, tables)

    def _solution(self) -> dict[str, Any]:
        """Return the values as a file of starting values holds them."""
        if self.objective is None:
            raise ValueError(f"a result that is {self.status} has no solution to start from")
        return {"format": 1, **self.json}

    def _rows(self, name: str) -> list[tuple[Any, ...]]:
        if self.objective is None:
            raise KeyError(f"{name} has no value: the result is {self.status}")
        if name not in self._records:
            hints = [f"; did you mean {near}?" for near in get_close_matches(str(name), self._records, n=1)]
            raise KeyError(f"the model has no variable, expr or disjunction named {name}{''.join(hints)}")
        return [(*r["index"], ", ".join(r["chosen"]) if "chosen" in r else r["value"]) for r in self._records[name]]

    def _columns(self, name: str) -> list[str]:
        keys = self._answer["headings"].get(name) or []
        width = max((len(record["index"]) for record in self._records[name]), default=len(keys))
        columns: list[str] = []
        for heading in [*(keys if len(keys) == width else [f"index{i + 1}" for i in range(width)]), name]:
            distinct, count = heading, 1
            while distinct in columns:
                count += 1
                distinct = f"{heading}{count}"
            columns.append(distinct)
        return columns

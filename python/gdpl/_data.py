"""Python's collections and pandas' frames, as the JSON that GDPL reads for a set, a param or a table."""

import dataclasses
import json
import re
import sys
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any, TypedDict

from gdpl._labels import labels, scalar


class Input(TypedDict):
    """A name that takes data, as the binary describes it."""

    name: str
    kind: str  # "set", "param" or "table"
    labels: int  # in its index
    keys: list[str]  # the headings of a table's keys


def to_json(declared: Input, value: object) -> str:
    """Write a data file for one name. The n-th row or entry stands on line n, so an error's line tells it."""
    convert = {"table": _table, "set": _set, "param": _param}[declared["kind"]]
    content = convert(declared, value)
    dump = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
    text = "[" + ",\n".join(map(dump, content)) + "]" if isinstance(content, list) else dump(content)
    return f"{{{dump(declared['name'])}: {text}}}"


def _is_pandas(value: object, kind: str) -> bool:
    return "pandas" in sys.modules and isinstance(value, getattr(sys.modules["pandas"], kind))


def _is_keyed(value: object) -> bool:
    return isinstance(value, Mapping) or _is_pandas(value, "Series")


def _is_collection(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes) and getattr(value, "ndim", 1) > 0


def _loosely(heading: object) -> str:
    return re.sub(r"[\s_-]", "", str(heading)).casefold()


def _plain(value: Any) -> Any:
    """Convert a scalar, or lists of them. A Python set has no order, so it is sorted to make runs repeatable."""
    if not _is_collection(value):
        return scalar(value)
    if isinstance(value, Mapping):
        return {str(scalar(key)): _plain(item) for key, item in value.items()}
    items = [_plain(item) for item in value]
    if isinstance(value, set | frozenset):
        items.sort(key=lambda item: [(isinstance(label, str), label or 0, label is None) for label in labels(item)])
    return items


def _cell(value: object) -> Any:
    """Convert a cell of a table. One that cannot be is an error only if the model reads its column."""
    try:
        return _plain(value)
    except TypeError as error:
        return [str(error)]


def entries(value: Any, index: Sequence[object] = ()) -> list[dict[str, Any]]:
    """List the entries of a dict or a Series, and of those within it."""
    if not _is_keyed(value):
        return [{"index": index, "value": _plain(value)}]
    return [entry for key, item in _items(value) for entry in entries(item, [*index, *labels(key)])]


def _items(value: Any) -> Iterable[tuple[Any, Any]]:
    return value.items() if isinstance(value, Mapping) else zip(value.index, _cells(value), strict=True)


def _cells(column: Any) -> Iterable[Any]:
    """List a Series or an Index. Iterating over one would widen a float32, and so add digits to it."""
    return column.to_numpy() if str(column.dtype) == "float32" else column  # type: ignore[no-any-return]


def _set(declared: Input, value: Any) -> Any:
    if _is_pandas(value, "DataFrame"):
        rows = [labels(row) for row in value.itertuples(index=False, name=None)]
        return [row[0] if len(row) == 1 else row for row in rows]
    if declared["labels"] and _is_keyed(value):
        return entries(value)
    if declared["labels"] or isinstance(value, set | frozenset) or not _is_collection(value):
        return _plain(value)
    return [labels(member) if isinstance(member, tuple) else _plain(member) for member in value]


def _param(declared: Input, value: Any) -> Any:
    if isinstance(value, Set):
        raise TypeError("a param takes a dict or a list; a set has no order")
    if _is_pandas(value, "DataFrame"):
        return _param_of_frame(declared, value)
    return entries(value) if _is_keyed(value) else _plain(value)


def _param_of_frame(declared: Input, frame: Any) -> Any:
    """Take a frame with a row for each entry, or one column under its index, or a matrix with labels on both axes."""
    if frame.shape[1] == 1 and frame.index.nlevels == declared["labels"]:
        return entries(frame.iloc[:, 0])
    names = {_loosely(declared["name"]), "value"}
    long = any(_loosely(heading) in names for heading in frame.columns)
    axes = frame.index.nlevels + frame.columns.nlevels
    if not long and axes == declared["labels"] and (_has_labels(frame) or frame.columns.dtype.kind in "iu"):
        columns = [list(_cells(frame.iloc[:, i])) for i in range(frame.shape[1])]
        return [
            {"index": labels((row, heading)), "value": scalar(column[i])}
            for i, row in enumerate(frame.index)
            for heading, column in zip(frame.columns, columns, strict=True)
        ]
    return _records(frame, [])


def _has_labels(frame: Any) -> bool:
    """Tell an index of the user's from the row numbers that pandas supplies, which a filter leaves with gaps."""
    return frame.index.dtype.kind not in "iu" or frame.index.name is not None


def _records(frame: Any, unnamed: Sequence[str]) -> list[dict[str, Any]]:
    """List a frame's rows. Levels of its index count as columns: by their names, or else by those given."""
    columns = [(str(heading), frame.iloc[:, i]) for i, heading in enumerate(frame.columns)]
    if repeated := [str(heading) for heading in frame.columns[frame.columns.duplicated()]]:
        raise TypeError(f"the frame has two columns named {repeated[0]}")
    spare = iter(unnamed)
    levels = [
        (str(heading), frame.index.get_level_values(i))
        for i, name in enumerate(frame.index.names)
        if (heading := next(spare, None) if name is None else name) is not None and heading not in frame.columns
    ]
    headings = [heading for heading, _ in levels + columns]
    cells = [[_cell(value) for value in _cells(column)] for _, column in levels + columns]
    return [dict(zip(headings, row, strict=True)) for row in zip(*cells, strict=True)]


def _table(declared: Input, value: Any) -> Any:
    if _is_pandas(value, "Series"):
        value = value.to_frame() if value.name is not None else dict(_items(value))
    if _is_pandas(value, "DataFrame"):
        present = {_loosely(heading) for heading in [*value.columns, *value.index.names]}
        lacking = [key for key in declared["keys"] if _loosely(key) not in present]
        return _records(value, lacking if _has_labels(value) or lacking == ["index"] else [])
    if isinstance(value, Mapping):
        return _table_of_mapping(declared, value)
    return [_row(row) for row in value] if _is_collection(value) else scalar(value)


def _row(row: Any) -> Any:
    if hasattr(row, "_asdict"):
        row = row._asdict()
    elif dataclasses.is_dataclass(row):
        row = {field.name: getattr(row, field.name) for field in dataclasses.fields(row)}
    return {str(name): _cell(value) for name, value in row.items()} if isinstance(row, Mapping) else _plain(row)


def _table_of_mapping(declared: Input, mapping: Mapping[Any, Any]) -> Any:
    """Take a dict of columns, or of rows under their keys."""
    if {_loosely(key) for key in declared["keys"]} <= {_loosely(name) for name in mapping}:
        return {str(name): _cell(column) for name, column in mapping.items()}
    rows: list[Any] = []
    for key, value in mapping.items():
        row, index = _row(value), labels(key)
        if not isinstance(row, dict):
            rows.append(index + (row if isinstance(row, list) else [row]))
        elif len(index) == len(declared["keys"]):
            rows.append(row | dict(zip(declared["keys"], index, strict=True)))
        else:
            raise TypeError(f"the table's keys are {', '.join(declared['keys'])}, so {key!r} is no key of it")
    return rows

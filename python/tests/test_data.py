import datetime as dt
from collections import namedtuple
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

import numpy as np
import pandas as pd
import pytest

import gdpl

parse = cache(gdpl.parse)
TABLE = "table ops[job]: cost, size default 1\nvar x[o in ops] in [cost[o] * size[o], 99]\nminimize sum(x)"
MATRIX = 'set I = {"a", "b,c"}\nset J = 1..2\nparam d[I, J]\nvar x[i in I, j in J] in [d[i, j], 99]\nminimize sum(x)'
FRAME = pd.DataFrame({"job": ["a", "b"], "cost": [1.5, 2], "size": [2, None]})
ENTRIES = {("a", 1): 1, ("a", 2): 2, ("b,c", 1): 3, ("b,c", 2): 4}
LONG = pd.DataFrame([(*key, value) for key, value in ENTRIES.items()], columns=["I", "J", "d"])


@dataclass
class Op:
    job: str
    cost: float


@pytest.mark.parametrize(
    "ops",
    [
        FRAME,
        FRAME.set_index("job"),
        FRAME.set_index("job", drop=False),
        FRAME.set_index("job").rename_axis(None),
        FRAME.set_axis(["p", "q"]).rename(columns=str.upper),
        FRAME.convert_dtypes().astype({"job": "category"}),
        FRAME.assign(unread=[object(), pd.Timestamp.now("UTC")]),
        FRAME.to_dict("records"),
        FRAME.to_dict("list"),
        FRAME.to_dict(),
        FRAME.set_index("job").to_dict("index"),
        FRAME.itertuples(index=False),
        FRAME.to_numpy(),
        pd.Series({"a": 3, "b": 2}, name="cost"),
        {"a": (1.5, 2), "b": (Decimal(2), None)},
        [Op("a", 3), Op("b", np.int8(2))],
        [namedtuple("Row", "cost job")(*row) for row in [(3, "a"), (2, "b")]],
    ],
)
def test_a_table(ops):
    assert parse(TABLE).solve({"ops": ops})["x"] == {"a": 3, "b": 2}


@pytest.mark.parametrize(
    "d",
    [
        ENTRIES,
        {"a": {1: 1, 2: 2}, "b,c": {1: 3, 2: 4}},
        {"a": [1, 2], "b,c": [3, 4]},
        [[1, 2], [3, 4]],
        np.array([[1, 2], [3, 4]]),
        pd.Series(ENTRIES),
        LONG,
        LONG.set_index(["I", "J"]),
        pd.Series(ENTRIES).to_frame("distance"),
        LONG.pivot(index="I", columns="J", values="d"),
        pd.DataFrame([[4, 3], [2, 1]], index=["b,c", "a"], columns=[2, 1]),
    ],
)
def test_a_param(d):
    assert parse(MATRIX).solve({"d": d})["x"] == ENTRIES


@pytest.mark.parametrize(
    ("members", "expected"),
    [
        ({"b", 10, "a", 9}, [9, 10, "a", "b"]),
        (range(2), [0, 1]),
        (pd.Series(["b", "a"], index=[7, 8]), ["b", "a"]),
        (pd.MultiIndex.from_tuples([("a", 1)]), [("a", 1)]),
        (pd.DataFrame({"i": ["a"], "j": [1]}), [("a", 1)]),
        ([(("a", 1), 2)], [("a", 1, 2)]),
        (np.array(["2031-03-03T10:30"], "datetime64[ns]"), ["2031-03-03 10:30"]),
        (['"]\n', "007", " é "], ['"]\n', "007", " é "]),
        ([], []),
    ],
)
def test_a_set(members, expected):
    assert list(parse("set S\nvar x[S] in [0, 0]").solve({"S": members})["x"]) == expected


def test_a_family_of_sets():
    model = gdpl.parse("set after[1..2]\nvar x[i in 1..2, after[i]] in [0, 0]")
    assert list(model.solve({"after": {1: {"b", "a"}, 2: []}})["x"]) == [(1, "a"), (1, "b")]


def test_a_label_is_found_as_it_was_given():
    given = ["7", dt.date(2031, 3, 3), pd.Timestamp("2031-03-04 08:00"), 10**17 + 1, "e\u0301"]
    x = parse("set S\nvar x[S] in [0, 0]").solve({"S": given})["x"]
    assert list(x) == [7, "2031-03-03", "2031-03-04 08:00", "100000000000000001", "\u00e9"]
    assert all(label in x and x[label] == x.get(label) == 0 for label in given)
    assert "8" not in x and x.get("8", 5) == 5


def test_dates_and_durations():
    model = gdpl.parse(
        "param zero\ntable t[k]: due, takes\n"
        "var x[i in t] >= minutes_between(zero, due[i]) + to_minutes(takes[i])\nminimize sum(x)"
    )
    due = pd.to_datetime(["2031-03-04", "2031-03-03 10:00:30"], format="ISO8601")
    frame = pd.DataFrame({"k": [1, 2], "due": due, "takes": pd.to_timedelta(["26h", "-90s"])})
    assert model.solve({"t": frame, "zero": dt.datetime(2031, 3, 3, 8)})["x"] == {1: 960 + 1560, 2: 120.5 - 1.5}


def test_scalars():
    model = gdpl.parse(
        'param a\nparam top\nparam city\nparam on\nassert: city == "x.csv" and on\nvar x in [a, top]\nminimize x'
    )
    assert model.solve({"a": np.float32(0.1), "top": float("inf"), "city": "x.csv", "on": np.True_}).objective == 0.1


def test_files_and_values_in_order(tmp_path):
    path = tmp_path / "week 12.csv"
    FRAME.to_csv(path, index=False)
    for data in (path, str(path), {"ops": path}, {"ops": str(path)}, [{"ops": [("z", 9, 9)]}, path]):
        assert parse(TABLE).solve(data).objective == 5
    assert parse(TABLE).solve([path, {"cost": {"a": 1, "b": 1}}]).objective == 3


@pytest.mark.parametrize(
    ("data", "line", "text"),
    [
        ({"ops": FRAME.assign(job="a")}, 2, "repeated|twice"),
        ({"ops": FRAME.assign(cost=[1, "n/a"])}, 2, "n/a"),
        ({"ops": FRAME.assign(job=["a", None])}, 2, "null"),
        ({"ops": FRAME.assign(cost=pd.Timestamp.now("UTC"))}, 1, "zone"),
        ({"ops": FRAME.rename(columns={"job": "jb"}).iloc[[1]]}, 1, "job"),
        ({"ops": pd.concat([FRAME, FRAME.cost], axis=1)}, 0, "two columns named cost"),
        ({"ops": [("a", object(), 1)]}, 0, "object"),
    ],
)
def test_bad_data_has_its_name_and_row(data, line, text):
    with pytest.raises(gdpl.ModelError, match=text) as caught:
        parse(TABLE).solve(data)
    assert (caught.value.file, caught.value.line) == ('data["ops"]', line)
    assert ".json" not in str(caught.value)


def test_no_data():
    assert gdpl.parse("param p = 2\nvar x >= p\nminimize x").solve(data=None).objective == 2


def test_an_unknown_name_is_an_error():
    with pytest.raises(gdpl.ModelError, match="did you mean ops"):
        parse(TABLE).solve({"op": FRAME})

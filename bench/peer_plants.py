"""The models of models/plants for CP-SAT, with its global constraints.

peer_plants.py MODEL DATA WORKERS SECONDS
"""

import json
import sys
from collections import defaultdict
from itertools import combinations, permutations
from pathlib import Path
from typing import Any

from ortools.sat.python.cp_model import CpModel, IntervalVar, IntVar, LinearExprT

import peer_cpsat

Data = dict[str, Any]


def minimize_last(m: CpModel, ends: list[Any], horizon: int) -> None:
    last = m.new_int_var(0, horizon, "")
    for end in ends:
        m.add(end <= last)
    m.minimize(last)


def above(m: CpModel, horizon: int, *values: LinearExprT) -> IntVar:
    """Return a variable that is at least 0, and at least each value."""
    bound = m.new_int_var(0, horizon, "")
    for value in values:
        m.add(bound >= value)
    return bound


def shop(m: CpModel, data: Data, kind: str) -> None:
    horizon = sum(step["hours"] for step in data["steps"])
    begin = {(step["job"], step["step"]): m.new_int_var(0, horizon, "") for step in data["steps"]}
    resources: dict[tuple[str, int], list[IntervalVar]] = defaultdict(list)
    done = []
    for step in data["steps"]:
        start, following = begin[step["job"], step["step"]], begin.get((step["job"], step["step"] + 1))
        task, end = m.new_fixed_size_interval_var(start, step["hours"], ""), start + step["hours"]
        if kind == "any_order":
            resources["job", step["job"]].append(task)
        if kind == "any_order" or following is None:
            done.append(end)
        elif kind == "no_buffer":
            task = m.new_interval_var(start, m.new_int_var(step["hours"], horizon, ""), following, "")
        else:
            m.add(end == following if kind == "no_wait" else end <= following)
        resources["machine", step["machine"]].append(task)
    for tasks in resources.values():
        m.add_no_overlap(tasks)
    if kind == "late_jobs":
        jobs = zip(data["jobs"], done, strict=True)
        m.minimize(sum(job["fine"] * above(m, horizon, end - job["promised"]) for job, end in jobs))
    else:
        minimize_last(m, done, horizon)


def flexible(m: CpModel, data: Data) -> None:
    horizon = sum(offer["hours"] for offer in data["offers"])
    steps: dict[tuple[int, int], list[Data]] = defaultdict(list)
    for offer in data["offers"]:
        steps[offer["job"], offer["step"]].append(offer)
    machines: dict[int, list[IntervalVar]] = defaultdict(list)
    done: dict[int, IntVar] = {}
    for (job, _), offers in steps.items():
        start, end = m.new_int_var(0, horizon, ""), m.new_int_var(0, horizon, "")
        taken = [m.new_bool_var("") for _ in offers]
        m.add_exactly_one(taken)
        m.add(end == start + sum(offer["hours"] * on for offer, on in zip(offers, taken, strict=True)))
        for offer, on in zip(offers, taken, strict=True):
            machines[offer["machine"]].append(m.new_optional_fixed_size_interval_var(start, offer["hours"], on, ""))
        m.add(start >= done.get(job, 0))
        done[job] = end
    for tasks in machines.values():
        m.add_no_overlap(tasks)
    minimize_last(m, list(done.values()), horizon)


def pool(m: CpModel, rows: list[Data], latest: list[int], machines: int) -> list[IntVar]:
    """Return the starts of tasks on machines that are alike, which are one resource."""
    starts = [m.new_int_var(0, last, "") for last in latest]
    tasks = [m.new_fixed_size_interval_var(start, row["hours"], "") for start, row in zip(starts, rows, strict=True)]
    m.add_cumulative(tasks, [1] * len(tasks), machines)
    return starts


def fillers(m: CpModel, data: Data) -> None:
    orders = data["orders"]
    horizon = sum(order["hours"] for order in orders)
    placed = zip(orders, pool(m, orders, [horizon] * len(orders), data["lines"]), strict=True)
    m.minimize(sum(o["fine"] * above(m, horizon, start + o["hours"] - o["promised"]) for o, start in placed))


def berths(m: CpModel, data: Data) -> None:
    ships = data["ships"]
    latest = [ship["booked"] + 500 for ship in ships]
    placed = zip(ships, pool(m, ships, latest, data["berths"]), strict=True)
    m.minimize(sum(s["fine"] * above(m, max(latest), at - s["booked"], s["booked"] - at) for s, at in placed))


def crews(m: CpModel, data: Data) -> None:
    days = [task["days"] for task in data["tasks"]]
    tasks = [m.new_fixed_size_interval_var(m.new_int_var(0, sum(days), ""), own, "") for own in days]
    for a, b in data["links"]:
        m.add(tasks[a].end_expr() <= tasks[b].start_expr())
    for k, trade in enumerate(data["trades"]):
        m.add_cumulative(tasks, [row[k] for row in data["busy"]], trade["hands"])
    minimize_last(m, [task.end_expr() for task in tasks], sum(days))


def colours(m: CpModel, data: Data) -> None:
    batches, rinse, idle = data["batches"], data["rinse"], len(data["batches"])
    begin = [m.new_int_var(batch["ready"], batch["last_start"], "") for batch in batches]
    arcs = [(a, b, m.new_bool_var("")) for a, b in permutations(range(idle + 1), 2)]
    changes = [(a, b, on) for a, b, on in arcs if idle not in (a, b)]
    for a, b, on in changes:
        m.add(begin[a] + batches[a]["minutes"] + rinse[a][b] <= begin[b]).only_enforce_if(on)
    m.add_circuit(arcs)
    m.minimize(sum(rinse[a][b] * on for a, b, on in changes))


def place(m: CpModel, shapes: list[tuple[int, int, Any]], length: int, breadth: int) -> list[IntervalVar]:
    """Keep the rectangles that are present apart, and return their intervals along."""
    xs, ys = [], []
    for long, wide, on in shapes:
        xs.append(m.new_optional_fixed_size_interval_var(m.new_int_var(0, length - long, ""), long, on, ""))
        ys.append(m.new_optional_fixed_size_interval_var(m.new_int_var(0, breadth - wide, ""), wide, on, ""))
    m.add_no_overlap_2d(xs, ys)
    m.add_cumulative(xs, [wide for _, wide, _ in shapes], breadth)
    m.add_cumulative(ys, [long for long, _, _ in shapes], length)
    return xs


def roll(m: CpModel, data: Data) -> None:
    horizon = sum(max(p["long"], p["wide"]) for p in data["pieces"])
    shapes: list[tuple[int, int, Any]] = []
    for p in data["pieces"]:
        turned = m.new_bool_var("")
        shapes += [(p["long"], p["wide"], ~turned), (p["wide"], p["long"], turned)]
    used = m.new_int_var(0, horizon, "")
    for x, (_, _, on) in zip(place(m, shapes, horizon, data["breadth"]), shapes, strict=True):
        m.add(x.end_expr() <= used).only_enforce_if(on)
    m.add(data["breadth"] * used >= sum(p["long"] * p["wide"] for p in data["pieces"]))
    m.minimize(used)


def plate(m: CpModel, data: Data) -> None:
    pieces, side = [(p, m.new_bool_var("")) for p in data["pieces"]], data["breadth"]
    place(m, [(p["long"], p["wide"], on) for p, on in pieces], side, side)
    m.add(sum(p["long"] * p["wide"] * on for p, on in pieces) <= side * side)
    m.minimize(sum(p["price"] * (1 - on) for p, on in pieces))


def aisle(m: CpModel, data: Data) -> None:
    halves = [station["half"] for station in data["stations"]]
    length = 2 * sum(halves)
    middle = [m.new_int_var(half, length - half, "") for half in halves]
    m.add_no_overlap([m.new_fixed_size_interval_var(middle[k] - half, 2 * half, "") for k, half in enumerate(halves)])
    walks = [
        data["trips"][a][b] * above(m, length, middle[a] - middle[b], middle[b] - middle[a], halves[a] + halves[b])
        for a, b in combinations(range(len(halves)), 2)
    ]
    m.minimize(sum(walks))


def main() -> None:
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    name, path, workers, limit = sys.argv[1:]
    m, data = CpModel(), json.loads(Path(path).read_text("utf-8"))
    builders = {build.__name__: build for build in (flexible, fillers, berths, crews, colours, roll, plate, aisle)}
    if name in builders:
        builders[name](m, data)
    else:
        shop(m, data, name)
    peer_cpsat.solve(m, int(workers), float(limit))


if __name__ == "__main__":
    main()

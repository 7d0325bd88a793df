"""The benchmark's nonlinear models in Pyomo.GDP, row for row as GDPL has them, solved by SCIP.

peer_scip.py MODEL DATA bigm|hull SECONDS
"""

import json
import math
import sys
from itertools import combinations, pairwise
from pathlib import Path
from typing import Any

import pyomo.environ as pyo
from pyomo.contrib.solver.solvers.scip.scip_direct import ScipDirect
from pyomo.gdp import Disjunction

import peer_pyomo

# The gap that GDPL proves a nonlinear model to.
GAP = 1e-5


def circles(data: dict[str, Any]) -> pyo.ConcreteModel:
    """Pyomo needs bounds, and gets the tightest that the sites give."""
    units, sites = {unit["unit"]: unit for unit in data["units"]}, data["sites"]
    cost = {(pipe["source"], pipe["target"]): pipe["cost"] for pipe in data["pipes"]}

    def reach(axis: str, size: float) -> tuple[float, float]:
        return min(s[axis] - s["radius"] for s in sites) + size / 2, max(
            s[axis] + s["radius"] for s in sites
        ) - size / 2

    m = pyo.ConcreteModel()
    m.x = pyo.Var(units, bounds=lambda _, i: reach("east", units[i]["length"]))
    m.y = pyo.Var(units, bounds=lambda _, i: reach("north", units[i]["height"]))
    m.dx, m.dy = pyo.Var(cost, bounds=(0, None)), pyo.Var(cost, bounds=(0, None))
    m.east = pyo.Constraint(cost, (-1, 1), rule=lambda _, i, j, sign: m.dx[i, j] >= sign * (m.x[i] - m.x[j]))
    m.north = pyo.Constraint(cost, (-1, 1), rule=lambda _, i, j, sign: m.dy[i, j] >= sign * (m.y[i] - m.y[j]))
    m.objective = pyo.Objective(expr=sum(cost[pipe] * (m.dx[pipe] + m.dy[pipe]) for pipe in cost))
    m.place = Disjunction(
        units,
        rule=lambda _, i: [
            [
                (m.x[i] + a * units[i]["length"] - s["east"]) ** 2 + (m.y[i] + b * units[i]["height"] - s["north"]) ** 2
                <= s["radius"] ** 2
                for a in (-0.5, 0.5)
                for b in (-0.5, 0.5)
            ]
            for s in sites
        ],
    )
    m.apart = Disjunction(
        list(combinations(units, 2)),
        rule=lambda _, i, j: [
            [at[a] + (units[i][size] + units[j][size]) / 2 <= at[b]]
            for at, size in ((m.x, "length"), (m.y, "height"))
            for a, b in ((i, j), (j, i))
        ],
    )
    return m


def farm(data: dict[str, Any]) -> pyo.ConcreteModel:
    side, area = data["side"], {plot["name"]: plot["area"] for plot in data["plots"]}
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(area, bounds=(0, side - 1)), pyo.Var(area, bounds=(0, side - 1))
    m.length, m.width = pyo.Var(area, bounds=(1, side)), pyo.Var(area, bounds=(1, side))
    m.across, m.along = pyo.Var(bounds=(0, side)), pyo.Var(bounds=(0, side))
    m.enough = pyo.Constraint(area, rule=lambda _, p: m.width[p] >= area[p] / m.length[p])
    m.east = pyo.Constraint(area, rule=lambda _, p: m.x[p] + m.length[p] <= m.along)
    m.north = pyo.Constraint(area, rule=lambda _, p: m.y[p] + m.width[p] <= m.across)
    m.objective = pyo.Objective(expr=2 * (m.along + m.across))
    m.apart = Disjunction(
        list(combinations(area, 2)),
        rule=lambda _, i, j: [
            [at[a] + size[a] <= at[b]] for at, size in ((m.x, m.length), (m.y, m.width)) for a, b in ((i, j), (j, i))
        ],
    )
    return m


def network(data: dict[str, Any]) -> pyo.ConcreteModel:
    materials = {material["material"]: material for material in data["materials"]}
    units = {unit["unit"]: unit for unit in data["units"]}
    m = pyo.ConcreteModel()
    m.bought = pyo.Var(materials, bounds=lambda _, k: (0, materials[k]["supply"]))
    m.feed = pyo.Var(units, bounds=lambda _, u: (0, units[u]["most"]))
    m.made = pyo.Var(units, bounds=lambda _, u: (0, units[u]["gain"] * math.log(1 + units[u]["most"])))
    m.cost = pyo.Var(units, bounds=lambda _, u: (0, units[u]["charge"] + units[u]["rate"] * units[u]["most"] ** 0.6))
    m.balance = pyo.Constraint(
        materials,
        rule=lambda _, k: (
            m.bought[k] + sum(m.made[u] for u in units if units[u]["target"] == k)
            >= materials[k]["demand"] + sum(m.feed[u] for u in units if units[u]["source"] == k)
        ),
    )
    m.plant = Disjunction(
        units,
        rule=lambda _, u: [
            [
                m.feed[u] >= units[u]["least"],
                m.made[u] == units[u]["gain"] * pyo.log(1 + m.feed[u]),
                m.cost[u] == units[u]["charge"] + units[u]["rate"] * m.feed[u] ** 0.6,
            ],
            [m.feed[u] == 0, m.made[u] == 0, m.cost[u] == 0],
        ],
    )
    m.objective = pyo.Objective(expr=sum(m.cost.values()) + sum(materials[k]["price"] * m.bought[k] for k in materials))
    return m


def kmeans(data: dict[str, Any]) -> pyo.ConcreteModel:
    centres, axes = range(data["clusters"]), data["axes"]
    at = {(cell["point"], cell["axis"]): cell["at"] for cell in data["coordinates"]}
    m = pyo.ConcreteModel()
    m.centre = pyo.Var(centres, axes, bounds=(0, 10))
    m.distance = pyo.Var(data["points"], bounds=(0, 100 * len(axes)))
    m.joins = Disjunction(
        data["points"],
        rule=lambda _, p: [[sum((m.centre[c, a] - at[p, a]) ** 2 for a in axes) <= m.distance[p]] for c in centres],
    )
    m.order = pyo.Constraint(list(pairwise(centres)), rule=lambda _, c, d: m.centre[c, axes[0]] <= m.centre[d, axes[0]])
    m.objective = pyo.Objective(expr=sum(m.distance.values()))
    return m


def main() -> None:
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    name, path, method, limit = sys.argv[1:]
    build = {"circles": circles, "farm": farm, "network": network, "kmeans": kmeans}[name]
    m = build(json.loads(Path(path).read_text("utf-8")))
    pyo.TransformationFactory(f"gdp.{method}").apply_to(m)
    result = ScipDirect().solve(
        m, time_limit=float(limit), rel_gap=GAP, load_solutions=False, raise_exception_on_nonoptimal_result=False
    )
    peer_pyomo.report(result, result.timing_info.scip_time)


if __name__ == "__main__":
    main()

"""The benchmark's models in Pyomo.GDP, row for row as in examples/, solved by HiGHS.

peer_pyomo.py MODEL DATA bigm|hull SECONDS     solve
peer_pyomo.py MODEL DATA bigm|hull FILE.lp     write the LP file
"""

import sys
from itertools import combinations
from pathlib import Path

import pyomo.environ as pyo
from pyomo.contrib.solver.common.results import Results, TerminationCondition
from pyomo.contrib.solver.solvers.highs import Highs
from pyomo.gdp import Disjunction

import peer_data


def either_order(m: pyo.ConcreteModel, pairs: list[tuple[int, int]], duration: list[int]) -> Disjunction:
    return Disjunction(
        pairs,
        rule=lambda _, i, j: [[m.start[i] + duration[i] <= m.start[j]], [m.start[j] + duration[j] <= m.start[i]]],
    )


def unit_general(path: Path) -> pyo.ConcreteModel:
    jobs = peer_data.read_jobs(path)
    ids = range(len(jobs))
    m = pyo.ConcreteModel()
    m.start = pyo.Var(ids, bounds=lambda _, i: (jobs[i].release, jobs[i].due - jobs[i].duration))
    m.makespan = pyo.Var(bounds=(0, max(job.due for job in jobs)))
    m.objective = pyo.Objective(expr=m.makespan)
    m.done = pyo.Constraint(ids, rule=lambda _, i: m.start[i] + jobs[i].duration <= m.makespan)
    m.order = either_order(m, list(combinations(ids, 2)), [job.duration for job in jobs])
    return m


def jobshop(path: Path) -> pyo.ConcreteModel:
    ops = peer_data.read_operations(path)
    after = peer_data.successors(ops)
    ids = range(len(ops))
    horizon = sum(op.duration for op in ops)
    m = pyo.ConcreteModel()
    m.start = pyo.Var(ids, bounds=(0, horizon))
    m.makespan = pyo.Var(bounds=(0, horizon))
    m.objective = pyo.Objective(expr=m.makespan)
    m.route = pyo.Constraint(
        ids, rule=lambda _, i: m.start[i] + ops[i].duration <= (m.start[after[i]] if i in after else m.makespan)
    )
    rivals = [(i, j) for i, j in combinations(ids, 2) if ops[i].machine == ops[j].machine]
    m.order = either_order(m, rivals, [op.duration for op in ops])
    return m


def strip(path: Path) -> pyo.ConcreteModel:
    across, pieces = peer_data.read_strip(path)
    ids = range(len(pieces))
    horizon = sum(piece.length for piece in pieces)
    m = pyo.ConcreteModel()
    m.x = pyo.Var(ids, bounds=lambda _, i: (0, horizon - pieces[i].length))
    m.y = pyo.Var(ids, bounds=lambda _, i: (pieces[i].width, across))
    m.used = pyo.Var(bounds=(0, horizon))
    m.objective = pyo.Objective(expr=m.used)
    m.fits = pyo.Constraint(ids, rule=lambda _, i: m.x[i] + pieces[i].length <= m.used)
    m.apart = Disjunction(
        list(combinations(ids, 2)),
        rule=lambda _, i, j: [
            [m.x[i] + pieces[i].length <= m.x[j]],
            [m.x[j] + pieces[j].length <= m.x[i]],
            [m.y[i] - pieces[i].width >= m.y[j]],
            [m.y[j] - pieces[j].width >= m.y[i]],
        ],
    )
    return m


MODELS = {"unit_general": unit_general, "jobshop": jobshop, "strip": strip}


def solve(m: pyo.ConcreteModel, limit: float) -> None:
    result = Highs().solve(
        m, time_limit=limit, rel_gap=1e-6, load_solutions=False, raise_exception_on_nonoptimal_result=False
    )
    report(result, result.timing_info.highs_time)


def report(result: Results, seconds: float) -> None:
    statuses = {
        TerminationCondition.convergenceCriteriaSatisfied: "optimal",
        TerminationCondition.provenInfeasible: "infeasible",
    }
    stopped = "unknown" if result.incumbent_objective is None else "feasible"
    status = statuses.get(result.termination_condition, stopped)
    peer_data.answer(status, result.incumbent_objective, seconds)


def main() -> None:
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    name, data, method, goal = sys.argv[1:]
    m = MODELS[name](Path(data))
    pyo.TransformationFactory(f"gdp.{method}").apply_to(m)
    if goal.endswith(".lp"):
        m.write(goal)
    else:
        solve(m, float(goal))


if __name__ == "__main__":
    main()

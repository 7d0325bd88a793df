"""The benchmark's problems for CP-SAT, with intervals and its global constraints instead of disjunctions.

peer_cpsat.py MODEL DATA WORKERS SECONDS
"""

import sys
from pathlib import Path

from ortools.sat.python import cp_model

import peer_data


def unit_general(m: cp_model.CpModel, path: Path) -> None:
    jobs = peer_data.read_jobs(path)
    makespan = m.new_int_var(0, max(job.due for job in jobs), "")
    tasks = []
    for job in jobs:
        start = m.new_int_var(job.release, job.due - job.duration, "")
        tasks.append(m.new_fixed_size_interval_var(start, job.duration, ""))
        m.add(start + job.duration <= makespan)
    m.add_no_overlap(tasks)
    m.minimize(makespan)


def jobshop(m: cp_model.CpModel, path: Path) -> None:
    ops = peer_data.read_operations(path)
    after = peer_data.successors(ops)
    horizon = sum(op.duration for op in ops)
    makespan = m.new_int_var(0, horizon, "")
    start = [m.new_int_var(0, horizon - op.duration, "") for op in ops]
    machines: dict[str, list[cp_model.IntervalVar]] = {}
    for i, op in enumerate(ops):
        machines.setdefault(op.machine, []).append(m.new_fixed_size_interval_var(start[i], op.duration, ""))
        m.add(start[i] + op.duration <= (start[after[i]] if i in after else makespan))
    for tasks in machines.values():
        m.add_no_overlap(tasks)
    m.minimize(makespan)


def strip(m: cp_model.CpModel, path: Path) -> None:
    across, pieces = peer_data.read_strip(path)
    horizon = sum(piece.length for piece in pieces)
    used = m.new_int_var(0, horizon, "")
    xs, ys = [], []
    for piece in pieces:
        x = m.new_int_var(0, horizon - piece.length, "")
        y = m.new_int_var(0, across - piece.width, "")
        xs.append(m.new_fixed_size_interval_var(x, piece.length, ""))
        ys.append(m.new_fixed_size_interval_var(y, piece.width, ""))
        m.add(x + piece.length <= used)
    m.add_no_overlap_2d(xs, ys)
    # Redundant, but it propagates better: the pieces at any point along the strip fit its width.
    m.add_cumulative(xs, [piece.width for piece in pieces], across)
    m.minimize(used)


def solve(m: cp_model.CpModel, workers: int, limit: float) -> None:
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = workers
    solver.parameters.max_time_in_seconds = limit
    status = solver.status_name(solver.solve(m)).lower()
    peer_data.answer(status, solver.objective_value if status in ("optimal", "feasible") else None, solver.wall_time)


def main() -> None:
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    name, data, workers, limit = sys.argv[1:]
    m = cp_model.CpModel()
    {"unit_general": unit_general, "jobshop": jobshop, "strip": strip}[name](m, Path(data))
    solve(m, int(workers), float(limit))


if __name__ == "__main__":
    main()

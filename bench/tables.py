"""Markdown tables of the records, and the check that all answers agree."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from statistics import geometric_mean

from measure import Job, Records, Result
from parts import Row

# A solver's own time can round to zero, which would sink a geometric mean.
LEAST_SECONDS = 1e-4


@dataclass(frozen=True)
class Cell:
    """The best of a column's jobs. A run that does not finish counts as the limit."""

    finished: bool
    seconds: float
    solver_seconds: float
    result: Result


def best(jobs: list[Job], records: Records) -> Cell | None:
    """Return nothing unless every job was measured: the missing one might be the best."""
    cells = []
    for job in jobs:
        if (result := records.get(job)) is None:
            return None
        if result.finished(job.limit):
            cells.append(Cell(True, result.seconds, max(result.solver_seconds or 0, LEAST_SECONDS), result))
        else:
            cells.append(Cell(False, job.limit, job.limit, result))
    if not cells:
        return None
    # The solver's own time gets its own best, or the noise of Python's start would choose it.
    return replace(min(cells, key=lambda cell: cell.seconds), solver_seconds=min(cell.solver_seconds for cell in cells))


def figure(value: float) -> str:
    return f"{value:.0f}" if value >= 100 else f"{value:.3g}"


def markdown(header: list[str], lines: Iterable[list[str]]) -> str:
    return "".join(f"| {' | '.join(line)} |\n" for line in [header, ["---"] * len(header), *lines])


def describe(cell: Cell | None) -> str:
    if cell is None:
        return "not run"
    if not cell.finished:
        return "**error**" if cell.result.status == "error" else "time-out"
    if cell.result.status == "written":
        return f"{figure(cell.seconds)} s, {cell.result.peak_mb:.0f} MB"
    return f"{figure(cell.seconds)} ({figure(cell.solver_seconds)})"


def headings(rows: list[Row]) -> list[str]:
    return list(dict.fromkeys(name for row in rows for name in row.columns))


def by_instance(rows: list[Row], records: Records) -> str:
    names = headings(rows)
    lines = ([r.model, r.instance, *(describe(best(r.columns.get(n, []), records)) for n in names)] for r in rows)
    return markdown(["Model", "Instance", *names], lines)


def summary_line(rows: list[Row], name: str, records: Records) -> list[str]:
    """Sum up one column over the rows where both it and the first column were measured."""
    first = headings(rows)[0]
    found = [(best(row.columns.get(name, []), records), best(row.columns[first], records)) for row in rows]
    pairs = [(cell, base) for cell, base in found if cell and base]
    if not pairs:
        return []
    ratios = [cell.seconds / base.seconds for cell, base in pairs]
    return [
        name,
        f"{sum(cell.finished for cell, _ in pairs)} of {len(pairs)}",
        figure(geometric_mean(cell.seconds for cell, _ in pairs)),
        figure(geometric_mean(cell.solver_seconds for cell, _ in pairs)),
        figure(geometric_mean(ratios)),
        figure(geometric_mean(cell.solver_seconds / base.seconds for cell, base in pairs)),
        f"{figure(min(ratios))} to {figure(max(ratios))}",
    ]


def summary(rows: list[Row], records: Records) -> str:
    groups = {row.model: [other for other in rows if other.model == row.model] for row in rows}
    if len(groups) > 1:
        groups["**all**"] = rows
    first = headings(rows)[0]
    header = ["Model", "", "Proved", "Seconds", "Solver alone", f"Seconds / {first}", f"Solver alone / {first}"]
    header.append(f"Range of seconds / {first}")
    lines = (
        [model, *summary_line(group, name, records)] for model, group in groups.items() for name in headings(group)
    )
    return markdown(header, (line for line in lines if len(line) > 1))


def growth(rows: list[Row], records: Records) -> str:
    """Compare each file's time with the others' on the same instance, and with that of the instance before."""
    first, *others = headings(rows)
    lines, previous = [], None
    for row in rows:
        base = best(row.columns[first], records)
        pairs = [(best(row.columns.get(name, []), records), base) for name in others] + [(base, previous)]
        lines.append([row.instance, *(figure(a.seconds / b.seconds) if a and b else "" for a, b in pairs)])
        previous = base
    return markdown(["Instance", *(f"{name} / {first}" for name in others), f"{first} / the line above"], lines)


def report(title: str, rows: list[Row], records: Records) -> str:
    if not rows[0].jobs[0].solves:
        return f"## {title}\n\n{by_instance(rows, records)}\n{growth(rows, records)}"
    return (
        f"## {title}\n\nGeometric means of whole-process seconds. A time-out counts as {rows[0].jobs[0].limit:g} s. "
        "Every ratio is to the first line's whole process.\n\n"
        f"{summary(rows, records)}\nWhole-process seconds, with the solver's own in brackets.\n\n"
        f"{by_instance(rows, records)}"
    )


def faults(row: Row, records: Records, optimum: float | None) -> list[str]:
    """List the errors of a row's runs, and the answers that contradict the known optimum or one another.

    Unless the row says that it gains, a problem minimises a positive amount, or maximises the negative of one.
    """
    results = {f"{job.tool} {job.setting}": result for job in row.jobs if (result := records.get(job))}
    values = {who: abs(result.objective) for who, result in results.items() if result.objective is not None}
    found = [f"{who}: {result.message}" for who, result in results.items() if result.status == "error"]
    if optimum is None:
        optimum = (max if row.gains else min)(values.values(), default=None)
    for who, result in results.items():
        if optimum is None:
            break
        excess = (-1 if row.gains else 1) * (values.get(who, optimum) - optimum) / max(1, optimum)
        if result.status in ("infeasible", "unbounded"):
            found.append(f"{who} says {result.status}, against {optimum:g}")
        elif excess < -row.tolerance or (excess > row.tolerance and result.status == "optimal"):
            found.append(f"{who} says {result.status} at {values[who]:g}, against {optimum:g}")
    return [f"{row.model} {row.instance}: {fault}" for fault in found]

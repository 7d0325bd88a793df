"""Time gdpl against its peers and against itself, and print the results as Markdown. See docs/bench.md."""

import argparse
import fnmatch
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import instances
import tables
from measure import Job, Records, measure, run_once
from parts import HERE, PARTS, Row, Setup

TOOLS = ["gdpl", "pyomo", "cpsat", "scip"]


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--parts", nargs="+", choices=PARTS, default=list(PARTS), help="default: all")
    add("--tools", nargs="*", choices=TOOLS, default=TOOLS, help="whom to measure; stored records stand for the rest")
    add("--data", type=Path, help="a folder with single_unit/, jobshop/, strip/ and perhaps optima.csv")
    add("--seed", type=int, default=1, help="of the instances that are made when there is no --data")
    add("--models", type=Path, default=HERE.parent / "examples", help="a folder with strip.gdpl and the others")
    add("--match", default="*", help="only the instances whose name fits this pattern, such as 'la*'")
    add("--limit", type=float, default=10, help="seconds at which a time-out counts (default: 10)")
    add("--rectangles", nargs="+", type=int, default=[100, 200, 632], help="the sizes of the export part")
    add("--out", type=Path, default=HERE / "results", help="the folder for records.jsonl and the instances made")
    add("--resume", action="store_true", help="skip whatever has a record")
    add("--screen", action="store_true", help="try Pyomo's two methods side by side, then time alone those that end")
    add("--gdpl", type=Path, default=HERE.parent / "bin" / "gdpl", help="the binary to measure")
    add("--python", type=Path, default=HERE / ".venv" / "bin" / "python", help="the interpreter that has the peers")
    return parser.parse_args()


def prepare(args: argparse.Namespace) -> Setup:
    args.out.mkdir(parents=True, exist_ok=True)
    data = args.data or args.out / f"seed{args.seed}"
    if args.data is None:
        instances.generate(data, args.seed)
    elif not any(instances.find(data, model) for model in instances.FOLDERS):
        sys.exit(f"{data} has no instances in single_unit/, jobshop/ or strip/")
    return Setup(
        args.gdpl.absolute(),
        args.python.absolute(),
        args.models,
        data,
        args.out,
        args.limit,
        args.rectangles,
        args.seed,
    )


def measure_column(jobs: list[Job], records: Records, screen: bool) -> None:
    """Measure jobs one after another.

    Most of the benchmark's time goes on Pyomo's time-outs. It uses one core, so screening finds two at once.
    """
    hopeless = {}
    if screen and len(jobs) > 1 and jobs[0].tool in ("pyomo", "scip"):
        with ThreadPoolExecutor() as pool:
            trials = zip(jobs, pool.map(run_once, jobs), strict=True)
            hopeless = {job: result for job, result in trials if not result.finished(job.limit)}
    for job in jobs:
        result = hopeless.get(job) or measure(job)
        records.add(job, result)
        name = f"{job.model} {job.instance} {job.tool} {job.setting}"
        print(f"{name:48} {result.status:10} {result.seconds:8.3f} s", file=sys.stderr)


def measure_rows(rows: list[Row], records: Records, args: argparse.Namespace) -> None:
    done: set[Job] = set()
    for column in (jobs for row in rows for jobs in row.columns.values()):
        wanted = [job for job in column if job.tool in args.tools and job not in done]
        jobs = [job for job in wanted if not (args.resume and records.get(job))]
        for program in {job.command[0] for job in jobs}:
            if not Path(program).exists():
                sys.exit(f"{program} is missing: run `make build peers`")
        measure_column(jobs, records, args.screen)
        done.update(jobs)


def main() -> int:
    args = arguments()
    setup = prepare(args)
    records = Records(args.out / "records.jsonl")
    parts = {name: [r for r in PARTS[name](setup) if fnmatch.fnmatch(r.instance, args.match)] for name in args.parts}
    rows = [row for part in parts.values() for row in part]
    if not rows:
        sys.exit("no instance is left to run")
    try:
        measure_rows(rows, records, args)
    except KeyboardInterrupt:
        sys.exit("stopped: --resume goes on from here")
    for name, part in parts.items():
        if part:
            print(tables.report(PARTS[name].__doc__ or name, part, records))
    optima = instances.known_optima(setup.data)
    faults = dict.fromkeys(fault for row in rows for fault in tables.faults(row, records, optima.get(row.instance)))
    for fault in faults:
        print(f"WRONG {fault}", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())

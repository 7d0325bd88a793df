"""The parts of the benchmark. Each is a list of rows, and a row compares several ways to do one piece of work."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import instances
import nonlinear_instances
from measure import Job
from plant_instances import generate_plants

HERE = Path(__file__).resolve().parent
FAMILIES = ("unit_general", "jobshop", "strip")
METHODS = ("bigm", "hull", "reagg")
# Writing a file has no time limit to speak of: this one only ends a run that hangs.
EXPORT_LIMIT = 900.0
# Pyomo needs minutes and gigabytes beyond this many rectangles.
MOST_PYOMO_RECTANGLES = 200


@dataclass(frozen=True)
class Row:
    """Each column has the jobs of which the best counts. The first column is the one that the others are held to."""

    model: str
    instance: str
    columns: dict[str, list[Job]]
    tolerance: float = 1e-5  # within which answers agree: ten times the gap at which every tool stops
    gains: bool = False  # the objective is an amount of which more is better

    @property
    def jobs(self) -> list[Job]:
        return [job for jobs in self.columns.values() for job in jobs]


@dataclass(frozen=True)
class Setup:
    gdpl: Path
    python: Path  # the interpreter that has the peers
    models: Path
    data: Path
    scratch: Path
    limit: float
    rectangles: list[int]
    seed: int

    def model(self, name: str) -> Path:
        return self.models / f"{name}.gdpl"

    def solve(self, model: Path, *flags: str) -> tuple[str, ...]:
        return (str(self.gdpl), "run", str(model), "--json", "--time-limit", f"{self.limit:g}", *flags)

    def own(self, name: str, data: Path, spelling: Path | None = None) -> Job:
        command = self.solve(spelling or self.model(name), "--data", str(data))
        return Job(name, data.stem, digest(data), "gdpl", spelling.stem if spelling else "default", self.limit, command)

    def peer(self, tool: str, name: str, data: Path, setting: str) -> Job:
        command = (str(self.python), str(HERE / f"peer_{tool}.py"), name, str(data), setting, f"{self.limit:g}")
        return Job(name, data.stem, digest(data), tool, setting, self.limit, command)

    def instances(self) -> list[tuple[str, Path]]:
        return [(name, data) for name in FAMILIES for data in instances.find(self.data, name)]


def digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()[:12]


def peers(setup: Setup) -> list[Row]:
    """Against Pyomo.GDP (the better of big-M and hull) and CP-SAT (the better of 2 and 8 workers)"""
    rows = []
    for name, data in setup.instances():
        pyomo = [setup.peer("pyomo", name, data, method) for method in ("bigm", "hull")]
        cpsat = [setup.peer("cpsat", name, data, workers) for workers in ("2", "8")]
        rows.append(Row(name, data.stem, {"GDPL": [setup.own(name, data)], "Pyomo.GDP": pyomo, "CP-SAT": cpsat}))
    return rows


def translated(setup: Setup) -> list[Row]:
    """The Pyomo models, by SolverFactory("gdpl") and by gdp.bigm with HiGHS"""
    rows = []
    for name, data in setup.instances():
        words = (setup.python, HERE / "translated.py", name, data, setup.gdpl, f"{setup.limit:g}")
        own = Job(name, data.stem, digest(data), "gdpl", "translated", setup.limit, tuple(map(str, words)))
        rows.append(Row(name, data.stem, {"GDPL": [own], "gdp.bigm": [setup.peer("pyomo", name, data, "bigm")]}))
    return rows


def slots(setup: Setup) -> list[Row]:
    """Single-unit scheduling by time slots"""
    files = instances.find(setup.data, "unit_slots")
    return [Row("unit_slots", data.stem, {"GDPL": [setup.own("unit_slots", data)]}) for data in files]


def plants(setup: Setup) -> list[Row]:
    """Twelve more families of schedules and layouts, against CP-SAT with 8 workers"""
    rows = []
    for name, data in generate_plants(setup.scratch / "plants", seed=1):
        own = setup.own(name, data, HERE / "models" / "plants" / f"{name}.gdpl")
        words = (setup.python, HERE / "peer_plants.py", name, data, 8, f"{setup.limit:g}")
        peer = Job(name, data.stem, digest(data), "cpsat", "8", setup.limit, tuple(map(str, words)))
        rows.append(Row(name, data.stem, {"GDPL": [own], "CP-SAT": [peer]}))
    return rows


def spellings(setup: Setup) -> list[Row]:
    """The same problems spelt in other ways, and with no upper bounds"""
    rows = []
    for name, data in setup.instances():
        others = {path.stem: [setup.own(name, data, path)] for path in sorted((HERE / "models" / name).glob("*.gdpl"))}
        rows.append(Row(name, data.stem, {"usual": [setup.own(name, data)], **others}))
    return rows


def general(setup: Setup) -> list[Row]:
    """Models with no ordering or packing to find, against each method with --plain"""
    settings = {"default": ()} | {method: ("--reform", method, "--plain") for method in METHODS}
    rows = []
    for model in sorted((HERE / "models" / "general").glob("*.gdpl")):
        for seed in (1, 2):
            instance = f"{model.stem}_{seed}"
            jobs = {
                setting: [Job(model.stem, instance, digest(model), "gdpl", setting, setup.limit, command)]
                for setting, flags in settings.items()
                for command in [setup.solve(model, "-D", f"seed={seed}", *flags)]
            }
            columns = jobs | {"best plain": [jobs[method][0] for method in METHODS]}
            rows.append(Row(model.stem, instance, columns, gains="\nmaximize " in model.read_text("utf-8")))
    return rows


def nonlinear(setup: Setup) -> list[Row]:
    """Nonlinear models, against Pyomo.GDP with the same SCIP (the better of big-M and hull)"""
    rows = []
    for name, data in nonlinear_instances.generate(setup.scratch / "nonlinear", setup.seed):
        model = setup.model(name) if name == "circles" else HERE / "models" / "nonlinear" / f"{name}.gdpl"
        pyomo = [setup.peer("scip", name, data, method) for method in ("bigm", "hull")]
        rows.append(Row(name, data.stem, {"GDPL": [setup.own(name, data, model)], "Pyomo.GDP": pyomo}, tolerance=1e-4))
    return rows


def export_row(setup: Setup, count: int) -> Row:
    data = instances.write(setup.scratch / f"rectangles{count}.json", instances.strip(count, seed=1))
    target = str(setup.scratch / "strip.lp")

    def writes(tool: str, setting: str, *command: str | Path) -> list[Job]:
        words = tuple(map(str, command))
        return [Job("strip", data.stem, digest(data), tool, setting, EXPORT_LIMIT, words, solves=False)]

    own = (setup.gdpl, "export", setup.model("strip"), "--data", data, "--reform", "bigm", "-o", target)
    columns = {"GDPL": writes("gdpl", "lp", *own), "GDPL --plain": writes("gdpl", "lp-plain", *own, "--plain")}
    if count <= MOST_PYOMO_RECTANGLES:
        columns["Pyomo.GDP"] = writes(
            "pyomo", "lp", setup.python, HERE / "peer_pyomo.py", "strip", data, "bigm", target
        )
    return Row("strip", data.stem, columns)


def export(setup: Setup) -> list[Row]:
    """From text to LP file: strip packing by big-M"""
    return [export_row(setup, count) for count in setup.rectangles]


PARTS: dict[str, Callable[[Setup], list[Row]]] = {
    part.__name__: part for part in (peers, translated, slots, spellings, general, nonlinear, export)
}
PARTS["plants"] = plants

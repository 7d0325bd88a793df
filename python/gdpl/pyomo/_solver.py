"""The solver that SolverFactory("gdpl") returns."""

import json
import math
import re
import subprocess
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pyomo.common.errors import ApplicationError
from pyomo.core import Suffix, maximize, minimize
from pyomo.core.expr.symbol_map import SymbolMap
from pyomo.core.staleflag import StaleFlagManager
from pyomo.opt import OptSolver, SolverFactory, SolverResults, SolverStatus, TerminationCondition
from pyomo.opt.results import Solution, SolutionStatus

from gdpl import _process
from gdpl._binary import binary
from gdpl._errors import ModelError
from gdpl._result import Result
from gdpl.pyomo._big_m import given_m
from gdpl.pyomo._translation import Translation, logger

FILE = "<pyomo>"
OPTIONS = ("time_limit", "gap", "threads", "seed", "reform", "plain", "solver", "limits", "bigM")
# What other solvers call them.
ALIASES = {"timelimit": "time_limit", "mip_rel_gap": "gap", "rel_gap": "gap", "mipgap": "gap", "random_seed": "seed"}
# Pyomo's usual arguments that have nothing to change here.
IDLE_ARGUMENTS = ("symbolic_solver_labels", "keepfiles", "report_timing", "suffixes")
ENDINGS = {
    "optimal": (SolverStatus.ok, TerminationCondition.optimal),
    "infeasible": (SolverStatus.warning, TerminationCondition.infeasible),
    "unbounded": (SolverStatus.warning, TerminationCondition.unbounded),
}


@SolverFactory.register("gdpl", doc="GDPL, for untransformed generalized disjunctive programs")
class Solver(OptSolver):  # type: ignore[misc]
    """Translates a model, solves it with the gdpl binary, and loads the values back."""

    def __init__(self, **arguments: Any) -> None:
        super().__init__(**{"type": "gdpl", **arguments})
        for capability in ("linear", "integer", "quadratic_objective", "quadratic_constraint", "sos1", "sos2"):
            self._capabilities[capability] = True

    def available(self, exception_flag: bool = False) -> bool:
        try:
            return bool(binary())
        except FileNotFoundError as error:
            if exception_flag:
                raise ApplicationError(str(error)) from None
            return False

    def warm_start_capable(self) -> bool:
        return True

    def _get_version(self) -> tuple[int, ...]:
        printed = subprocess.run([binary(), "--version"], capture_output=True, text=True, check=True).stdout
        release = re.search(r"(\d+)\.(\d+)\.(\d+)", printed)
        return (*map(int, release.groups()), 0) if release else (0, 0, 0, 0)

    def solve(
        self,
        model: Any,
        *,
        tee: bool = False,
        timelimit: float | None = None,
        load_solutions: bool = True,
        warmstart: bool = False,
        logfile: str | None = None,
        options: Mapping[str, Any] | None = None,
        solver_options: Mapping[str, Any] | None = None,
        **more: Any,
    ) -> Any:
        """Solve a model, and return Pyomo's SolverResults. With no solution, the model keeps its values."""
        began = time.perf_counter()
        more = {name: value for name, value in more.items() if name not in IDLE_ARGUMENTS}
        chosen = _options(self.options, options or {}, solver_options or {}, more, {"time_limit": timelimit})
        run = Run(model, chosen, tee, warmstart)
        results = run.results()
        if logfile:
            Path(logfile).write_text("".join(run.log), "utf-8")
        if run.result.objective is None:
            logger.warning("GDPL found no solution: %s", results.solver.termination_message)
        elif load_solutions:
            run.load()
        else:
            run.attach(results)
        results.solver.wallclock_time = results.solver.time = time.perf_counter() - began
        return results


def _options(*layers: Mapping[str, Any]) -> dict[str, Any]:
    chosen = {}
    for name, value in (item for layer in layers for item in layer.items() if item[1] is not None):
        if (option := ALIASES.get(name.lower(), name)) not in OPTIONS:
            raise ValueError(f"GDPL has no option {name}; it has {', '.join(OPTIONS)}")
        chosen[option] = value
    return chosen


class Run:
    """One solve of a model, and its outcome in Pyomo's terms."""

    def __init__(self, model: Any, options: dict[str, Any], tee: bool, warmstart: bool) -> None:
        self.log: list[str] = []
        self._model, self._options, self._tee, self._warmstart = model, options, tee, warmstart
        self._printed = ""
        default_m, self._translation = options.pop("bigM", None), Translation(model)
        suffix = model.component("dual")
        self._dual = suffix if isinstance(suffix, Suffix) and suffix.active and suffix.import_enabled() else None

        reply = self._call()
        if reply.answer is None:  # bounds may be missing, and only then is a user's M worth its risk
            with_m = Translation(model, lambda disjunction: given_m(disjunction, default_m))
            if with_m.text != self._translation.text:
                self._translation = with_m
                reply = self._call()
        if reply.answer is None:
            raise self._error(reply.failure["errors"] if reply.failure else [])
        if reply.failure:  # nothing follows the solve but the duals
            logger.warning("GDPL gives no duals: %s", self._error(reply.failure["errors"]))
        self.result = Result(reply.answer)
        self._hear("progress", str(self.result).partition("\n\n")[0] + "\n")

    def _call(self) -> _process.Reply:
        translation = self._translation
        text = translation.text
        if self._warmstart:
            text += "".join(f"let {name} = {value!r}\n" for name, value in translation.starts().items())
        if self._dual is not None:
            duals = ", ".join(f"{name}.dual" for name in translation.rows)
            text += f'solve\nif result.status in {{"optimal", "feasible"}} {{ print [{duals}] }}\n'
        return _process.call("run", FILE, text.encode(), _process.flags_of(self._options), self._hear)

    def _hear(self, kind: str, text: str) -> None:
        if kind == "print":
            self._printed += text
        elif warning := re.match(rf"(?:{FILE}:(\d+):\d+: )?warning: (.*)", text):
            logger.warning("%s", self._in_pyomo(int(warning[1] or 0), warning[2]))
        else:
            self.log.append(text)
            if self._tee:
                print(text, end="", flush=True)

    def _in_pyomo(self, line: int, message: str) -> str:
        lines, message = self._translation.lines, self._translation.names.restore(message)
        return f"{lines[line - 1][1].name}: {message}" if 0 < line <= len(lines) else message

    def _error(self, records: list[dict[str, Any]]) -> ModelError:
        """Name the components. The notes are left out, since they speak of GDPL's syntax."""
        messages = [self._in_pyomo(record["line"], record["message"]) for record in records]
        if any(re.search(r"no (upper|lower) bound", message) for message in messages):
            messages.append("give the variable bounds, or give an M in a BigM suffix or the option bigM")
        return ModelError("\n".join(messages))

    def results(self) -> Any:
        result, results = self.result, SolverResults()
        objective = self._translation.objective
        problem, solver = results.problem, results.solver
        problem.name, problem.number_of_objectives = self._model.name, int(objective is not None)
        size = result.json["milp"]
        problem.number_of_constraints, problem.number_of_variables = size["rows"], size["continuous"] + size["integer"]
        problem.sense = minimize if objective is None else objective.sense
        ends = [result.objective, result.bound] if problem.sense == maximize else [result.bound, result.objective]
        problem.lower_bound = -math.inf if ends[0] is None else float(ends[0])
        problem.upper_bound = math.inf if ends[1] is None else float(ends[1])
        solver.name = "gdpl"
        solver.status, solver.termination_condition = self._ending()
        solver.termination_message = self._message()
        if result.status == "infeasible":
            solver.conflict = self._conflict()
        return results

    def _ending(self) -> tuple[Any, Any]:
        if self.result.status in ENDINGS:
            return ENDINGS[self.result.status]
        if self.result.interrupted:
            return SolverStatus.aborted, TerminationCondition.userInterrupt
        # A solve may stop a little early, where a step that cannot be interrupted would not fit.
        if self.result.json["seconds"]["total"] >= float(self._options.get("time_limit", math.inf)) / 2:
            return SolverStatus.aborted, TerminationCondition.maxTimeLimit
        solved = self.result.objective is not None
        return SolverStatus.warning, TerminationCondition.feasible if solved else TerminationCondition.unknown

    def _conflict(self) -> list[str]:
        bounds = {"lower": "the lower bound of ", "upper": "the upper bound of "}
        lines = self._translation.lines
        return list(dict.fromkeys(bounds.get(c.kind, "") + lines[c.line - 1][1].name for c in self.result.conflict))

    def _message(self) -> str:
        if self.result.conflict:
            return "infeasible; these cannot all hold: " + ", ".join(self._conflict())
        if runaways := self.result.json.get("runaway"):
            moves = [f"{self._translation.names.restore(r['name'])} goes {r['direction']}" for r in runaways]
            return f"unbounded; {', '.join(moves)} without limit"
        return self.result.status

    def _duals(self) -> list[tuple[Any, float]]:
        if not self._printed:
            return []
        return list(zip(self._translation.rows.values(), map(float, json.loads(self._printed)), strict=True))

    def load(self) -> None:
        StaleFlagManager.mark_all_as_stale()
        for variable, value in self._translation.values(self.result.json):
            variable.set_value(value, skip_validation=True)
        StaleFlagManager.mark_all_as_stale(delayed=True)
        if self._dual is not None:
            self._dual.clear_all_values()
            self._dual.update(self._duals())

    def attach(self, results: Any) -> None:
        """Put the solution in the results, for model.solutions.load_from."""
        solution, symbols = Solution(), SymbolMap()
        solution.status = SolutionStatus.optimal if self.result.status == "optimal" else SolutionStatus.feasible
        solution.gap = results.problem.upper_bound - results.problem.lower_bound
        entries = [(solution.variable, v, "Value", value) for v, value in self._translation.values(self.result.json)]
        entries += [(solution.constraint, row, "Dual", dual) for row, dual in self._duals()]
        if (objective := self._translation.objective) is not None and self.result.objective is not None:
            entries.append((solution.objective, objective, "Value", self.result.objective))
        for table, component, key, value in entries:
            symbol = component.name
            if symbol in symbols.bySymbol:  # one of another model
                symbol += f"#{len(symbols.bySymbol)}"
            symbols.addSymbol(component, symbol)
            table[symbol] = {key: value}
        results.solution.insert(solution)
        results._smap, results._smap_id = symbols, None

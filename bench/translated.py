"""The Pyomo models of peer_pyomo.py, solved by SolverFactory("gdpl") of this checkout.

translated.py MODEL DATA BINARY SECONDS

The time given as the solver's is the whole call: translating, starting the binary, solving and loading the values.
"""

import importlib
import os
import sys
import time
from pathlib import Path

import pyomo.environ as pyo

import peer_data
import peer_pyomo


def main() -> None:
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    name, data, os.environ["GDPL_BINARY"], limit = sys.argv[1:]
    sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "python"))
    importlib.import_module("gdpl.pyomo")
    m = peer_pyomo.MODELS[name](Path(data))
    began = time.perf_counter()
    ending = str(pyo.SolverFactory("gdpl").solve(m, timelimit=float(limit)).solver.termination_condition)
    seconds = time.perf_counter() - began
    objective = pyo.value(m.objective, exception=False)
    stopped = "unknown" if objective is None else "feasible"
    peer_data.answer(ending if ending in ("optimal", "infeasible", "unbounded") else stopped, objective, seconds)


if __name__ == "__main__":
    main()

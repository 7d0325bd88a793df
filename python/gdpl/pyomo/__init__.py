"""Solve Pyomo models with GDPL. Importing this registers the solver.

import gdpl.pyomo
results = SolverFactory("gdpl").solve(m)    # with no transformation before it
"""

from gdpl.pyomo._solver import Solver
from gdpl.pyomo._translation import to_text

__all__ = ["Solver", "to_text"]

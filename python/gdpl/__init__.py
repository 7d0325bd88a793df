"""Solve GDPL models from Python.

    model = gdpl.load("shop.gdpl")
    result = model.solve(data={"ops": frame}, time_limit=30)
    result.status, result["start"]

Import gdpl.pyomo to solve Pyomo models with SolverFactory("gdpl").
"""

from gdpl._errors import ModelError, ModelWarning
from gdpl._model import Model, load, parse
from gdpl._result import Culprit, Result

__all__ = ["Culprit", "Model", "ModelError", "ModelWarning", "Result", "load", "parse"]

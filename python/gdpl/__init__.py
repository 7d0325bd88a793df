"""Solve GDPL models from Python.

    model = gdpl.load("shop.gdpl")
    result = model.solve(data={"ops": frame}, time_limit=30)
    result.status, result["start"]

Import gdpl.pyomo to solve Pyomo models with SolverFactory("gdpl").
"""

# The gdpl command imports this package, and loading these modules would take longer than most solves do. So they
# are loaded at their first use. Type checkers take this name for true.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from gdpl._errors import ModelError, ModelWarning
    from gdpl._model import Model, load, parse
    from gdpl._result import Culprit, Result
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'gdpl' has no attribute {name!r}")
        from gdpl import _errors, _model, _result

        return (vars(_errors) | vars(_result) | vars(_model))[name]

    def __dir__() -> list[str]:
        return [*globals(), *__all__]


__all__ = ["Culprit", "Model", "ModelError", "ModelWarning", "Result", "load", "parse"]

"""The variables that a translation has met: their declarations, and their values in a solution."""

from collections.abc import Iterator, Mapping
from typing import Any

from pyomo.core import BooleanVar, Var
from pyomo.core.base.var import VarData

from gdpl.pyomo._names import Names
from gdpl.pyomo._sums import Sum, Untranslatable, number, term


class Variables:
    """Declares each variable at its first use, so that one with none keeps its value, as with Pyomo's own solvers."""

    def __init__(self, names: Names) -> None:
        self.lines: list[tuple[str, Any]] = []
        self.declared: dict[int, str] = {}  # by the id of a variable
        self._names = names
        self._booleans: dict[int, Any] = {}  # those that a Var stands for

    def carrier(self, variable: Any) -> Any:
        """Return the Var that a BooleanVar is associated with, or else the variable itself."""
        if variable.ctype is not BooleanVar or not isinstance(binary := variable.get_associated_binary(), VarData):
            return variable
        self._booleans[id(variable)] = variable
        return binary

    def use(self, variable: Any) -> Sum:
        if variable.fixed:
            return Sum(fixed_value(variable))
        if id(variable) not in self.declared:
            name = self.declared[id(variable)] = self._names.claim(variable)
            self.lines += [(line, variable) for line in _declaration(name, variable)]
        return term(self.declared[id(variable)])

    def binary(self, component: Any, suffix: str) -> str:
        """Declare a binary that the Pyomo model lacks."""
        name = self._names.claim(component, suffix)
        self.lines.append((f"var {name} binary", component))
        return name

    def values(self, solution: Mapping[str, Any]) -> Iterator[tuple[Any, float | bool]]:
        for name in self.declared.values():
            variable, value = self._names.components[name], solution[name][0]["value"]
            yield variable, bool(value) if variable.ctype is BooleanVar else float(value)

    def truths(self, values: Mapping[int, float | bool]) -> Iterator[tuple[Any, bool]]:
        """Give each BooleanVar the value of its Var, which these have by its id unless it is fixed."""
        for boolean in self._booleans.values():
            binary = boolean.get_associated_binary()
            if (value := values.get(id(binary), binary.value)) is not None and not boolean.fixed:
                yield boolean, bool(round(value))


def fixed_value(variable: Any) -> float:
    if variable.value is None:
        raise Untranslatable(f"{variable.name} is fixed, but has no value")
    return float(variable.value)


def _declaration(name: str, variable: Any) -> list[str]:
    if variable.ctype is BooleanVar:
        return [f"var {name} binary"]
    if variable.ctype is not Var:
        raise Untranslatable(f"it uses {variable.name}, which is a {variable.ctype.__name__}")
    lower, upper = variable.bounds
    if lower is not None and upper is not None:
        bounds = f" in [{number(lower)}, {number(upper)}]"
    else:
        bounds = f" >= {number(lower)}" if lower is not None else f" <= {number(upper)}" if upper is not None else ""
    if variable.is_continuous():
        return [f"var {name}{bounds}"]
    if variable.is_integer():
        return [f"var {name} binary" if (lower, upper) == (0, 1) else f"var {name} integer{bounds}"]
    if not variable.domain.isfinite():
        raise Untranslatable(f"the domain of {variable.name} is neither an interval nor a finite set")
    return [f"var {name}{bounds}", f"constraint: {name} in {{{', '.join(map(number, variable.domain))}}}"]

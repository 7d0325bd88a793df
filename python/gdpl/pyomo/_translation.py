"""A Pyomo model as GDPL text: one statement for each variable, constraint and disjunction.

The two differ over nesting. In Pyomo, the indicator of a nested disjunct is free while its parent is not chosen; in
GDPL it is false. So GDPL's indicator serves only within the parent. Elsewhere a binary of its own stands in, which
equals the indicator when the parent is chosen. The same serves where an indicator is used before its declaration.
"""

import logging
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from pyomo.common.gc_manager import PauseGC
from pyomo.core import Block, Constraint, LogicalConstraint, Objective, SOSConstraint, Suffix, maximize
from pyomo.core.base.block import BlockData
from pyomo.core.base.component import ActiveComponent
from pyomo.gdp import Disjunct, Disjunction

from gdpl._errors import ModelError
from gdpl.pyomo._expressions import Expressions
from gdpl.pyomo._names import Names
from gdpl.pyomo._sums import Sum, Untranslatable, number, term
from gdpl.pyomo._variables import Variables, fixed_value

logger = logging.getLogger("pyomo.solvers.gdpl")
STATEMENTS = (Disjunction, Disjunct, Constraint, LogicalConstraint, SOSConstraint, Objective)


@dataclass(eq=False)
class Scope:
    """The model, or a disjunct. Each line has the component that it comes from."""

    path: str = ""  # such as "route.sea."
    lines: "list[tuple[str, Any] | Scope]" = field(default_factory=list)

    def state(self, name: str, text: str, component: Any) -> None:
        self.lines.append((text if self.path else f"constraint {name}: {text}", component))

    def flattened(self, indent: str = "") -> Iterator[tuple[str, Any]]:
        for line in self.lines:
            if isinstance(line, Scope):
                yield from line.flattened(indent + "    ")
            else:
                yield indent + line[0], line[1]


@dataclass
class Member:
    """A disjunct that has been written."""

    disjunct: Any
    name: str
    indicator: str  # as its scope spells it
    scope: Scope  # of its disjunction


def to_text(model: Any) -> str:
    """Return an untransformed Pyomo model as a GDPL model. Params and fixed variables become numbers."""
    return Translation(model).text


class Translation:
    """A model's text, with what it takes to read a result back. It changes nothing in the model."""

    def __init__(self, model: Any, big_m: Callable[[Any], float | None] = lambda _: None) -> None:
        if not isinstance(model, BlockData):
            raise TypeError(f"GDPL takes a ConcreteModel or a Block, not a {type(model).__name__}")
        if not model.parent_component().is_constructed():
            raise ModelError(f"{model.name} is abstract: solve the model that create_instance() returns")
        self.names = Names()
        self.objective: Any = None
        self.rows: dict[str, Any] = {}  # the constraints outside every disjunct, by name
        self._big_m = big_m
        self._variables = Variables(self.names)
        self._expressions = Expressions(self._variable)
        self._members: dict[int, Member] = {}  # by the id of their binary indicator
        self._listed: set[int] = set()
        self._disjuncts: list[Any] = []
        self._open: list[Scope] = []

        with PauseGC():  # each collection would go through the whole model
            top = self._scope(model, "")
        self._link_indicators()
        self._check_unlisted(model)
        self.lines = [*self._variables.lines, *top.flattened()]
        self.text = "".join(line + "\n" for line, _ in self.lines)

    def values(self, document: Mapping[str, Any]) -> list[tuple[Any, float | bool]]:
        """Pair each variable and indicator that is not fixed with its value in a result."""
        pairs = list(self._variables.values(document["variables"]))
        chosen = {name for records in document["disjunctions"].values() for name in records[0]["chosen"]}
        for key, member in self._members.items():
            if key not in self._variables.declared and not _is_fixed(member.disjunct):
                pairs.append((member.disjunct.binary_indicator_var, float(member.name in chosen)))
        return [*pairs, *self._variables.truths({id(variable): value for variable, value in pairs})]

    def starts(self) -> dict[str, float]:
        """Return the values that the variables and indicators have now, by their names in the text."""
        named = {name: self.names.components[name] for name in self._variables.declared.values()}
        named |= {m.scope.path + m.indicator: m.disjunct.binary_indicator_var for m in self._members.values()}
        return {name: float(variable.value) for name, variable in named.items() if variable.value is not None}

    def _scope(self, block: Any, path: str) -> Scope:
        """Write the disjunctions first, so that the rest can use their indicators."""
        scope, found = Scope(path), _statements(block)
        self._open.append(scope)
        self._disjuncts += found[Disjunct].values()
        writers = {
            Disjunction: self._disjunction,
            Objective: self._objective,
            Constraint: self._constraint,
            LogicalConstraint: self._logical_constraint,
            SOSConstraint: self._sos,
        }
        for kind, write in writers.items():
            for component in found[kind].values():
                try:
                    write(component, scope)
                except (Untranslatable, ArithmeticError, ValueError) as error:
                    raise ModelError(f"cannot translate {component.name}: {error}") from None
        self._open.pop()
        if found[Disjunction]:
            self._expressions.named.clear()  # they may use indicators that only this scope can
        return scope

    def _variable(self, variable: Any) -> Sum:
        carrier = self._variables.carrier(variable)
        if variable.fixed:
            return Sum(fixed_value(variable))
        if carrier.fixed:
            return Sum(fixed_value(carrier))
        member = self._members.get(id(carrier))
        if member and member.scope in self._open and not _is_fixed(member.disjunct):
            return term(member.indicator)
        return self._variables.use(carrier)

    def _disjunction(self, disjunction: Any, scope: Scope) -> None:
        if not disjunction.disjuncts:
            raise Untranslatable("it has no disjuncts")
        name, members = self.names.claim(disjunction), []
        method = "" if (m := self._big_m(disjunction)) is None else f" using bigm({number(m)})"
        scope.lines.append((f"disjunction {name}{'' if disjunction.xor else ' inclusive'}{method} {{", disjunction))
        for disjunct in disjunction.disjuncts:
            if self._takes_part(disjunct):
                own = self.names.claim(disjunct)
                body = self._scope(disjunct, f"{scope.path}{name}.{own}.")
                scope.lines += [(f"  disjunct {own} {{", disjunct), body, ("  }", disjunct)]
                members.append(Member(disjunct, own, f"{name}.{own}", scope))
        scope.lines.append(("}", disjunction))
        for member in members:
            self._members[id(member.disjunct.binary_indicator_var)] = member
            for value in _forced(member.disjunct):
                indicator = member.disjunct.indicator_var
                scope.state(self.names.claim(indicator), f"{member.indicator} == {value}", indicator)

    def _takes_part(self, disjunct: Any) -> bool:
        """Tell whether a disjunct is active, and refuse the states that gdp.bigm refuses."""
        if id(disjunct) in self._listed:
            raise Untranslatable(f"{disjunct.name} is listed twice, and Pyomo allows a disjunct in one disjunction")
        if not disjunct.active and _forced(disjunct) != [0]:
            raise Untranslatable(f"{disjunct.name} is deactivated, but its indicator_var is not fixed to False")
        if disjunct.active and not disjunct.binary_indicator_var.is_integer():
            raise Untranslatable(f"the indicator of {disjunct.name} has been relaxed")
        if disjunct.active:
            self._listed.add(id(disjunct))
        return bool(disjunct.active)

    def _objective(self, objective: Any, scope: Scope) -> None:
        if scope.path:
            raise Untranslatable("an objective cannot stand in a disjunct")
        if self.objective is not None:
            raise Untranslatable(f"{self.objective.name} is an active objective too; deactivate one of them")
        self.objective, sense = objective, "maximize" if objective.sense == maximize else "minimize"
        scope.lines.append(
            (f"{sense} {self.names.claim(objective)}: {self._expressions.sum(objective.expr)}", objective)
        )

    def _constraint(self, constraint: Any, scope: Scope) -> None:
        if (text := self._expressions.comparison(constraint.expr)) != "true":
            if name := "" if scope.path else self.names.claim(constraint):
                self.rows[name] = constraint
            scope.state(name, text, constraint)

    def _logical_constraint(self, constraint: Any, scope: Scope) -> None:
        text = self._expressions.formula(constraint.expr)
        scope.state("" if scope.path else self.names.claim(constraint), text, constraint)

    def _sos(self, constraint: Any, scope: Scope) -> None:
        """Choose one window of neighbours in the order of the weights. A variable outside it is 0."""
        variables = [variable for variable, _ in sorted(constraint.get_items(), key=lambda item: item[1])]
        level = constraint.level
        windows = [self._variables.binary(constraint, f"_from_{i + 1}") for i in range(len(variables) - level + 1)]
        if not windows:
            for variable in variables:  # each still gets a value
                self._variable(variable)
            return
        scope.state(self.names.claim(constraint), f"{' + '.join(windows)} == 1", constraint)
        for i, variable in enumerate(variables):
            ways = [*windows[max(0, i - level + 1) : i + 1], f"{self._variable(variable)} == 0"]
            scope.state(self.names.claim(constraint), " or ".join(ways), constraint)

    def _link_indicators(self) -> None:
        for key, member in self._members.items():
            if stand_in := self._variables.declared.get(key):
                indicator = member.disjunct.indicator_var
                member.scope.state(self.names.claim(indicator), f"{stand_in} == {member.indicator}", indicator)

    def _check_unlisted(self, model: Any) -> None:
        """Look at the disjuncts of no active disjunction. gdp.bigm leaves their constraints out, chosen or not."""
        unlisted = [
            disjunct
            for disjunct in self._disjuncts
            if id(disjunct) not in self._listed
            and (id(disjunct.binary_indicator_var) in self._variables.declared or _forced(disjunct) == [1])
            and any(_statements(disjunct).values())
        ]
        if not unlisted:
            return
        disjunctions = model.component_data_objects(Disjunction, descend_into=(Block, Disjunct))
        switched_off = {id(disjunct) for disjunction in disjunctions for disjunct in disjunction.disjuncts}
        for disjunct in unlisted:
            if id(disjunct) not in switched_off:
                raise ModelError(
                    f"cannot translate {disjunct.name}: its indicator is used, but it is in no disjunction; "
                    "list it in one, beside an empty disjunct"
                )
        logger.warning("%s is in a deactivated disjunction, so its indicator enforces nothing", unlisted[0].name)


def _statements(root: Any) -> dict[type, dict[int, Any]]:
    """Gather what is active in a block and the blocks within it, by kind. A Reference may repeat one, hence the ids."""
    found: dict[type, dict[int, Any]] = defaultdict(dict)
    blocks, seen = [root], {id(root)}
    for block in blocks:
        for family in block.component_map().values():
            if not isinstance(family, ActiveComponent) or not family.active or family.ctype is Suffix:
                continue
            parts = [part for part in family.values() if part.active]
            if family.ctype is Block:
                blocks += [part for part in parts if id(part) not in seen]
                seen.update(map(id, parts))
            elif family.ctype in STATEMENTS:
                found[family.ctype].update((id(part), part) for part in parts)
            elif parts:
                raise ModelError(f"cannot translate {family.name}: GDPL has no {family.ctype.__name__}; transform it")
    return found


def _is_fixed(disjunct: Any) -> bool:
    return bool(disjunct.binary_indicator_var.fixed)


def _forced(disjunct: Any) -> list[int]:
    """List the values that an indicator is held to: none, one, or both if its bounds contradict each other."""
    binary = disjunct.binary_indicator_var
    for indicator in (binary, disjunct.indicator_var):
        if indicator.fixed:
            return [round(fixed_value(indicator))]
    lower, upper = binary.bounds
    return [0] * (upper is not None and upper < 1) + [1] * (lower is not None and lower > 0)

"""Pyomo's numeric, relational and logical expressions, in GDPL's spelling."""

import math
import operator
from collections.abc import Callable, Sequence
from itertools import combinations, pairwise
from typing import Any

from pyomo.common.numeric_types import native_types, value
from pyomo.core.expr import logical_expr as logical
from pyomo.core.expr import numeric_expr as numeric
from pyomo.core.expr import relational_expr as relational
from pyomo.core.expr.visitor import StreamBasedExpressionVisitor

from gdpl.pyomo._sums import Sum, Untranslatable, power, product, quotient, term, total

# A constraint in fixed variables alone may be missed by this much, as any other may in GDPL's check. Their values
# often come from an earlier solve.
FEASIBILITY_TOLERANCE = 1e-7
HOLDS = {"<=": operator.le, ">=": operator.ge, "<": operator.lt, "==": operator.eq, "!=": operator.ne}

FUNCTIONS = {
    **{name: name + "({0})" for name in ("abs", "ceil", "floor", "sqrt", "exp", "log")},
    "log10": f"(log({{0}}) / {math.log(10)!r})",
    "sinh": "((exp({0}) - exp(-({0}))) / 2)",
    "cosh": "((exp({0}) + exp(-({0}))) / 2)",
    "tanh": "(1 - 2 / (exp(2 * ({0})) + 1))",
    "asinh": "log({0} + sqrt(({0}) ^ 2 + 1))",
    "acosh": "log({0} + sqrt(({0}) ^ 2 - 1))",
    "atanh": "(log((1 + ({0})) / (1 - ({0}))) / 2)",
}

Rule = Callable[[Any, list[Sum]], Sum]


class Expressions(StreamBasedExpressionVisitor):  # type: ignore[misc]
    """Turns expressions into sums. It asks for each variable, numeric or Boolean, as it meets it."""

    def __init__(self, variable: Callable[[Any], Sum]) -> None:
        super().__init__()
        self._variable = variable
        self.named: dict[int, Sum] = {}  # what each Expression has become

    def sum(self, expression: Any) -> Sum:
        return self.walk_expression(expression)  # type: ignore[no-any-return]

    def formula(self, expression: Any) -> str:
        text = self.sum(expression).truth()
        return text[1:-1] if text.startswith("(") else text

    def comparison(self, expression: Any) -> str:
        """Write a constraint, with its limit on the right, which is the side that Pyomo's duals are about."""
        sides, signs = [self.sum(side) for side in expression.args if side is not None], _signs(expression)
        first = expression.args[0]
        if len(sides) == 2 and (type(first) in native_types or not first.is_potentially_variable()):
            sides, signs = sides[::-1], [signs[0].replace("<", ">")]
        return _chain(sides, signs, FEASIBILITY_TOLERANCE)

    def initializeWalker(self, expression: Any) -> tuple[bool, Sum | None]:
        return self.beforeChild(None, expression, 0)

    def beforeChild(self, _parent: Any, node: Any, _position: int) -> tuple[bool, Sum | None]:
        if type(node) in native_types:
            return False, _constant(node)
        if node.is_variable_type():
            return False, self._variable(node)
        if not node.is_potentially_variable():
            return False, _constant(value(node))
        if not node.is_expression_type():
            raise Untranslatable(f"it uses {node}, which is a {type(node).__name__}")
        if type(node) is numeric.Expr_ifExpression and not (condition := self.sum(node.args[0])).terms:
            return False, self.sum(node.args[1 if condition.constant else 2])  # the other branch may be undefined
        known = self.named.get(id(node))
        return known is None, known

    def exitNode(self, node: Any, parts: list[Sum]) -> Sum:
        if node.is_named_expression_type():
            self.named[id(node)] = parts[0]
            return parts[0]
        rule = RULES.get(type(node)) or next((RULES[kind] for kind in type(node).__mro__ if kind in RULES), _function)
        return rule(node, parts)


def _constant(number: Any) -> Sum:
    if number is None or isinstance(number, str | bytes | complex) or math.isnan(number):
        raise Untranslatable(f"it has {number!r} where a number belongs")
    return Sum(float(number))


def _function(node: Any, parts: list[Sum]) -> Sum:
    if not any(part.terms for part in parts):
        return _constant(node._apply_operation([part.constant for part in parts]))
    if isinstance(node, numeric.MaxExpression | numeric.MinExpression):
        return term(f"{node.getname()}({', '.join(map(str, parts))})")
    if isinstance(node, numeric.UnaryFunctionExpression) and node.getname() in FUNCTIONS:
        return term(FUNCTIONS[node.getname()].format(parts[0]))
    raise Untranslatable(f"GDPL has no function {node.getname()} of variables")


def _signs(node: Any) -> list[str]:
    if isinstance(node, relational.RangedExpression):
        ends = zip(node.strict, node.args[::2], strict=True)
        return ["<" if strict else "<=" for strict, end in ends if end is not None]
    if isinstance(node, relational.InequalityExpression):
        return ["<" if node.strict else "<="]
    return ["!=" if isinstance(node, relational.NotEqualExpression) else "=="]


def _chain(sides: Sequence[Sum], signs: Sequence[str], tolerance: float = 0.0) -> str:
    """Write a chain of comparisons without the links that their numbers decide."""
    text = ""
    for (left, right), sign in zip(pairwise(sides), signs, strict=True):
        if (left.terms or right.terms) and math.isfinite(left.constant) and math.isfinite(right.constant):
            text += f"{'' if text else left} {sign} {right}"
        elif math.isnan(gap := left.constant - right.constant):
            raise Untranslatable("it sets one infinity against another")
        elif not HOLDS[sign](0.0 if abs(gap) <= tolerance else gap, 0.0):
            return "false"
    return text or "true"


def _formula(text: str) -> Sum:
    return Sum(float(text == "true")) if text in ("true", "false") else term(f"({text})")


def _joined(word: str, empty: str = "") -> Rule:
    return lambda _, parts: _formula(f" {word} ".join(part.truth() for part in parts) or empty)


def _counted(sign: str, function: str) -> Rule:
    """Count truths. The number may itself be a variable."""

    def rule(_: Any, parts: list[Sum]) -> Sum:
        count, truths = parts[0], parts[1:]
        if count.terms or not truths or count.constant < 0 or not count.constant.is_integer():
            return _formula(_chain([total(truths), count], [sign]))
        return term(f"{function}({count}, {', '.join(part.truth() for part in truths)})")

    return rule


def _all_different(_: Any, parts: list[Sum]) -> Sum:
    return _formula(" and ".join(_chain(pair, ["!="]) for pair in combinations(parts, 2)) or "true")


RULES: dict[type, Rule] = {
    numeric.SumExpression: lambda _, parts: total(parts),
    numeric.LinearExpression: lambda _, parts: total(parts),
    numeric.NegationExpression: lambda _, parts: parts[0].times(-1),
    numeric.ProductExpression: lambda _, parts: product(*parts),
    numeric.MonomialTermExpression: lambda _, parts: product(*parts),
    numeric.DivisionExpression: lambda _, parts: quotient(*parts),
    numeric.PowExpression: lambda _, parts: power(*parts),
    numeric.Expr_ifExpression: lambda _, parts: term(f"(if {parts[0].truth()} then {parts[1]} else {parts[2]})"),
    relational.RelationalExpression: lambda node, parts: _formula(_chain(parts, _signs(node))),
    logical.NotExpression: lambda _, parts: _formula(f"not {parts[0].truth()}"),
    logical.AndExpression: _joined("and", "true"),
    logical.OrExpression: _joined("or", "false"),
    logical.XorExpression: _joined("xor"),
    logical.ImplicationExpression: _joined("implies"),
    logical.EquivalenceExpression: _joined("iff"),
    logical.ExactlyExpression: _counted("==", "exactly"),
    logical.AtMostExpression: _counted("<=", "atmost"),
    logical.AtLeastExpression: _counted(">=", "atleast"),
    logical.AllDifferentExpression: _all_different,
    logical.CountIfExpression: lambda _, parts: total(parts),
}

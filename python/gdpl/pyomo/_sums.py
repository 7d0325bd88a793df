"""Expressions on their way from Pyomo to text. Whatever is constant is worked out here."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable

# As in GDPL, a sum that cancels to this share of its terms is 0.
NOISE = 1e-14


class Untranslatable(Exception):
    """What GDPL cannot say. Whoever catches it adds the component's name."""


class Sum:
    """A constant and terms with coefficients. A term is a text: a name, a product, a call, or a formula in brackets.

    A truth is a constant of 0 or 1, or a single term.
    """

    __slots__ = ("constant", "terms")

    def __init__(self, constant: float = 0.0, terms: dict[str, float] | None = None) -> None:
        self.constant = constant
        self.terms = terms or {}

    def __str__(self) -> str:
        parts = [(c, term if abs(c) == 1 else f"{number(abs(c))} * {term}") for term, c in self.terms.items()]
        if self.constant or not parts:
            parts.append((self.constant, number(abs(self.constant))))
        text = "".join(f" - {part}" if sign < 0 else f" + {part}" for sign, part in parts)
        return "-" + text[3:] if parts[0][0] < 0 else text[3:]

    def times(self, factor: float) -> Sum:
        if factor == 0:
            return Sum()
        if self.terms and math.isinf(factor):
            raise Untranslatable("a variable has an infinite coefficient")
        return Sum(self.constant * factor, {term: c * factor for term, c in self.terms.items()})

    def over(self, divisor: float) -> Sum:
        return Sum(self.constant / divisor, {term: c / divisor for term, c in self.terms.items()})

    def operand(self) -> str:
        """Write it so that any operator may stand beside it."""
        text = str(self)
        return text if re.fullmatch(r"[\w.]+", text) else f"({text})"

    def truth(self) -> str:
        return str(self) if self.terms else "true" if round(self.constant) else "false"

    def factored(self) -> tuple[float, str]:
        """Split off the coefficient of a single term, so that 2 x y and 3 x y have the same one."""
        if self.constant == 0 and len(self.terms) == 1:
            [(text, coefficient)] = self.terms.items()
            return coefficient, term(text).operand()
        return 1.0, self.operand()


def term(text: str, coefficient: float = 1.0) -> Sum:
    return Sum(0.0, {text: coefficient})


def total(parts: Iterable[Sum]) -> Sum:
    constant, terms = 0.0, dict[str, float]()
    for part in parts:
        constant = _add(constant, part.constant)
        for text, coefficient in part.terms.items():
            terms[text] = _add(terms[text], coefficient) if text in terms else coefficient
    return Sum(constant, {text: c for text, c in terms.items() if c})


def _add(a: float, b: float) -> float:
    """Add, and take what is left of two fractions that cancel for noise. Whole numbers are exact."""
    return 0.0 if abs(a + b) < NOISE * abs(a) and not (a.is_integer() and b.is_integer()) else a + b


def product(a: Sum, b: Sum) -> Sum:
    if not a.terms or not b.terms:
        return a.times(b.constant) if a.terms else b.times(a.constant)
    (p, left), (q, right) = a.factored(), b.factored()
    return term(f"{left} * {right}", p * q)


def quotient(a: Sum, b: Sum) -> Sum:
    if not b.terms:
        return a.over(b.constant)
    p, above = a.factored() if a.terms else (a.constant, "1")
    q, below = b.factored()
    return term(f"{above} / {below}").times(p / q)


def power(base: Sum, exponent: Sum) -> Sum:
    if exponent.terms:
        return term(f"{base.operand()} ^ {exponent.operand()}")
    if not base.terms:
        return Sum(math.pow(base.constant, exponent.constant))
    if exponent.constant in (0, 1):
        return base if exponent.constant else Sum(1.0)
    return term(f"{base.operand()} ^ {exponent.operand()}")


def number(value: float) -> str:
    if not math.isfinite(value):
        raise Untranslatable(f"it has the number {value}")
    return str(int(value)) if value == int(value) and abs(value) < 1e15 else repr(float(value))

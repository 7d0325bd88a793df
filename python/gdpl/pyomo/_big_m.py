"""The Ms that a Pyomo model gives in BigM suffixes."""

from collections.abc import Iterator
from typing import Any

from pyomo.common.numeric_types import value
from pyomo.core import Constraint, LogicalConstraint, Suffix


def given_m(disjunction: Any, default: float | None) -> float | None:
    """Return the largest M of a disjunction's constraints, or None if one lacks an M.

    GDPL takes one M for a disjunction. A larger M than was given cuts off less, and so is safe.
    """
    sizes = [
        _m_of(constraint, default)
        for disjunct in disjunction.disjuncts
        for constraint in disjunct.component_data_objects((Constraint, LogicalConstraint), active=True)
    ]
    known = [size for size in sizes if size is not None]
    # A row that ties an indicator to a binary needs an M of 1.
    return max(1.0, *known) if known and len(known) == len(sizes) else None


def _m_of(constraint: Any, default: float | None) -> float | None:
    """Look as gdp.bigm does: the argument, then the nearest suffix that has the constraint, then one that has None."""
    if default is not None:
        return abs(default)
    suffixes = list(_suffixes(constraint.parent_block()))
    named = [(suffix, key) for suffix in suffixes for key in (constraint, constraint.parent_component())]
    for suffix, key in named + [(suffix, None) for suffix in suffixes]:
        if key in suffix:
            sides = suffix[key] if isinstance(suffix[key], tuple | list) else [suffix[key]]
            return None if any(side is None for side in sides) else float(max(abs(value(side)) for side in sides))
    return None


def _suffixes(block: Any) -> Iterator[Any]:
    while block is not None:
        if isinstance(suffix := block.component("BigM"), Suffix) and suffix.active:
            yield suffix
        block = block.parent_block()

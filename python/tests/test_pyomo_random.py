"""Random models against gdp.bigm with HiGHS. `--seeds 3000` tries more of them."""

import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunct

import gdpl.pyomo  # noqa: F401
from random_models import build


def by_big_m(model):
    # Left to itself, gdp.bigm gives a redundant row a negative M, which in a nested disjunct cuts off solutions.
    pyo.TransformationFactory("gdp.bigm").apply_to(model, bigM=500)
    options = {"mip_rel_gap": 0, "mip_feasibility_tolerance": 1e-8, "presolve": "off"}
    results = pyo.SolverFactory("highs").solve(model, load_solutions=False, options=options)
    if results.solver.termination_condition == "infeasible":
        return None
    pyo.assert_optimal_termination(results)
    return pytest.approx(results.problem.lower_bound, abs=1e-4)


def variables(model):
    return model.component_data_objects((pyo.Var, pyo.BooleanVar), descend_into=(pyo.Block, Disjunct))


def test_same_optimum_and_a_true_solution(seed):
    model = build(seed)
    results = pyo.SolverFactory("gdpl").solve(model)
    expected = by_big_m(build(seed))
    if expected is None:
        assert results.solver.termination_condition == "infeasible"
        return
    pyo.assert_optimal_termination(results)
    assert [pyo.value(model.goal), results.problem.lower_bound, results.problem.upper_bound] == [expected] * 3

    for variable in variables(model):  # gdp.bigm must accept the values as they stand
        if variable.value is not None and variable.ctype is pyo.Var:
            variable.bounds = (variable.value, variable.value)
        elif variable.value is not None:
            variable.fix()
    assert by_big_m(model) == expected

import math
import re
from pathlib import Path

import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunct, Disjunction
from pyomo.mpec import Complementarity, complements

import gdpl
import gdpl.pyomo
from gdpl.pyomo._names import RESERVED


def solve(model, **arguments):
    return pyo.SolverFactory("gdpl").solve(model, **arguments)


def optimum(model, **arguments):
    pyo.assert_optimal_termination(solve(model, **arguments))
    return pyo.value(model.goal)


@pytest.fixture
def m():
    """x is at most 2 or at least 6, and at least 3."""
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, 10))
    m.y = pyo.Var(bounds=(0, 10))
    m.way = Disjunct(["low", "high"])
    m.way["low"].limit = pyo.Constraint(expr=m.x <= 2)
    m.way["high"].limit = pyo.Constraint(expr=m.x >= 6)
    m.choice = Disjunction(expr=list(m.way.values()))
    m.need = pyo.Constraint(expr=m.x >= 3)
    m.goal = pyo.Objective(expr=m.x)
    return m


def one_machine(count):
    m = pyo.ConcreteModel()
    jobs, hours = range(count), [3 + j * 37 % 23 for j in range(count)]
    m.start = pyo.Var(jobs, bounds=lambda _, j: (j * 53 % 211, 2000))
    m.order = Disjunction(
        [(i, j) for i in jobs for j in range(i)],
        rule=lambda _, i, j: [[m.start[i] + hours[i] <= m.start[j]], [m.start[j] + hours[j] <= m.start[i]]],
    )
    m.goal = pyo.Objective(expr=sum((1 + j % 7) * m.start[j] for j in jobs))
    return m


def test_the_text(m):
    assert gdpl.pyomo.to_text(m) == (
        "var x in [0, 10]\n"
        "disjunction choice {\n"
        "  disjunct way_low {\n    x <= 2\n  }\n"
        "  disjunct way_high {\n    x >= 6\n  }\n"
        "}\n"
        "minimize goal: x\n"
        "constraint need: x >= 3\n"
    )


def test_the_search_recognises_a_machine():
    assert re.search(r"machine.* 5 tasks", gdpl.parse(gdpl.pyomo.to_text(one_machine(5))).explain())


def test_values_are_loaded_and_the_model_can_be_solved_again(m):
    m.y.value = 4
    results = solve(m)
    assert (results.solver.status, results.problem.lower_bound, results.problem.upper_bound) == ("ok", 6, 6)
    assert (m.x.value, m.x.stale, m.y.value, m.y.stale) == (6, False, 4, True)
    assert [(way.indicator_var.value, way.binary_indicator_var.value) for way in m.way.values()] == [
        (False, 0),
        (True, 1),
    ]
    m.need.deactivate()
    assert optimum(m) == 0 and m.way["low"].indicator_var.value is True


def test_loading_later(m):
    m.flag = pyo.BooleanVar()
    m.same = pyo.LogicalConstraint(expr=m.flag.equivalent_to(m.way["high"].indicator_var))
    results = solve(m, load_solutions=False)
    assert (m.x.value, m.flag.value, m.way["high"].indicator_var.value) == (None, None, None)
    m.solutions.load_from(results)
    assert (m.x.value, m.flag.value, m.way["high"].indicator_var.value) == (6, True, True)


def test_a_transformed_model(m):
    pyo.TransformationFactory("gdp.hull").apply_to(m)
    assert optimum(m) == 6 and m.way["high"].indicator_var.value is True


def test_infeasible_names_the_components(m):
    m.cap = pyo.Constraint(["a b"], rule=lambda *_: m.x <= 5)
    results = solve(m)
    assert results.solver.termination_condition == "infeasible" and m.x.value is None
    assert sorted(results.solver.conflict) == ["cap[a b]", "choice", "need"]


def test_unbounded(m):
    m.z = pyo.Var([1])
    m.goal.set_value(m.z[1])
    solver = solve(m).solver
    assert solver.termination_condition == "unbounded" and "z[1] goes down" in solver.termination_message


def test_time_limit_and_tee(capsys):
    m = one_machine(40)
    results = solve(m, timelimit=0.5, tee=True)
    assert results.solver.termination_condition == "maxTimeLimit"
    assert results.problem.lower_bound < results.problem.upper_bound == pytest.approx(pyo.value(m.goal))
    assert "best" in capsys.readouterr().out
    best = pyo.value(m.goal)
    assert solve(m, options={"time_limit": 0}, warmstart=True).problem.upper_bound <= best + 1e-6
    assert capsys.readouterr().out == ""


def test_options(m, tmp_path):
    with pyo.SolverFactory("gdpl", options={"mip_rel_gap": 0}) as solver:
        solver.options["reform"] = "hull"
        assert solver.available() and len(solver.version()) == 4
        solver.solve(m, symbolic_solver_labels=True, logfile=tmp_path / "log")
        assert "optimal" in (tmp_path / "log").read_text()
        with pytest.raises(ValueError, match="no option presolve"):
            solver.solve(m, options={"presolve": "off"})


def test_a_nested_indicator_is_free_while_its_parent_is_not_chosen(m):
    low = m.way["low"]
    low.inner = Disjunct([1, 2])
    low.inner[1].limit = pyo.Constraint(expr=m.x <= 1)
    low.choice = Disjunction(expr=list(low.inner.values()))
    m.goal.set_value(m.x - sum(inner.binary_indicator_var for inner in low.inner.values()))
    assert optimum(m) == 4 and all(inner.indicator_var.value for inner in low.inner.values())


def test_labels_and_names_stay_text(m):
    labels = [7, "7", "a b", "a-b", '"}\nwrite 1 to "x.csv', "é", "e\u0301", "", "²", "工", 1e-9]
    m.v = pyo.Var(labels, bounds=lambda _, label: (labels.index(label), 99))
    for name in ("solve", "max", "if", "v_7", "9 lives", "_"):
        m.add_component(name, pyo.Var(bounds=(1, 2)))
    m.goal.set_value(sum(m.component_data_objects(pyo.Var)))
    assert optimum(m) == 6 + 6 + sum(range(len(labels)))
    assert [m.v[label].value for label in labels] == list(range(len(labels)))


def test_every_reserved_word_is_avoided():
    grammar = (Path(__file__).parents[2] / "grammar.md").read_text("utf-8")
    words = re.findall(r"^\| `(\w+)`", grammar.split("### Reserved words")[1].split("###")[0], re.MULTILINE)
    assert len(words) > 30 and set(words) <= RESERVED


def test_fixed_values_may_have_noise(m):
    m.x.fix(6 - 1e-9)
    assert optimum(m) == 6 - 1e-9
    m.x.fix(5.999)
    assert solve(m).solver.termination_condition == "infeasible"


def test_infinite_limits(m):
    m.top = pyo.Param(initialize=math.inf, mutable=True)
    m.loose = pyo.ConstraintList(rule=[m.x <= m.top, pyo.inequality(7, m.x, m.top), (None, m.x, 9)])
    assert optimum(m) == 7


def test_domains_and_long_chains(m):
    m.sizes = pyo.Set(initialize=[1, 6.5, 9])
    m.x.domain = m.sizes
    m.stock = pyo.Expression(range(3000))
    for t in m.stock:
        m.stock[t] = (m.stock[t - 1] + m.stock[t - 1]) / 2 + 1 if t else m.x
    m.goal.set_value(m.stock[2999])
    assert solve(m).problem.upper_bound == 6.5 + 2999  # pyo.value would follow each of 2^2999 paths


@pytest.mark.parametrize(
    ("term", "expected"),
    [
        (lambda m: abs(m.x - 4), 2),
        (lambda m: pyo.ceil(m.x / 4), 2),
        (lambda m: m.x * m.way["high"].binary_indicator_var * 2, 12),
        (lambda m: pyo.Expr_if(m.n >= 2, m.x - 10, m.x) + m.n, -2),
        (lambda m: pyo.Expr_if(m.y >= 1, m.x * m.y, pyo.log(m.y - 2)), 12),
        (lambda m: m.x * pyo.sin(m.y) + m.x ** (m.y - 1), 6 * math.sin(2) + 6),
        (lambda m: m.x - pyo.count_if(m.way["high"].indicator_var, True, m.n >= 3), 3),
    ],
)
def test_terms_that_stay_linear(m, term, expected):
    m.n = pyo.Var(domain=pyo.Integers, bounds=(0, 3))
    m.y.fix(2)
    m.goal.set_value(term(m))
    assert solve(m).problem.upper_bound == pytest.approx(expected)


@pytest.mark.parametrize(
    "term",
    [
        lambda x, y: -3 * x * (2 * y) / (x - y + 2),
        lambda x, y: 5 / (2 * x) - x / y / y,
        lambda x, y: -(x**2) + (-x) ** 3 + (x**2) ** 1.5 + x**-2,
        lambda x, y: 2**x + x**y,
        lambda x, y: pyo.sqrt(x * y) + pyo.exp(-x) * pyo.log(y) + pyo.log10(x + y),
        lambda x, y: pyo.sinh(x - y) + 2 * pyo.cosh(x - y) + 3 * pyo.tanh(x - y),
        lambda x, y: pyo.asinh(x - y) + 2 * pyo.acosh(x - y) + 3 * pyo.atanh(y - x / 4),
    ],
)
def test_a_nonlinear_term_has_the_value_that_pyomo_gives_it(m, term):
    m.x.bounds, m.y.bounds = (3, 4), (0.6, 1.2)
    m.way["high"].limit.set_value(m.y <= 1)
    m.goal.set_value(term(m.x, m.y))
    assert solve(m).problem.upper_bound == pytest.approx(pyo.value(m.goal), rel=1e-6)


def test_nonlinear_disjuncts_get_a_global_optimum(m):
    m.need.deactivate()
    m.way["low"].gain = pyo.Constraint(expr=m.y <= m.x**2 / 2)
    m.way["high"].gain = pyo.Constraint(expr=m.y <= 4 * pyo.log(m.x - 5))  # it has no value where x is low
    m.goal.set_value(m.x / 2 - m.y)
    assert optimum(m) == pytest.approx(5 - 4 * math.log(5), abs=1e-4) and m.way["high"].indicator_var.value


def test_logic_over_integers(m):
    m.seat = pyo.Var(range(3), domain=pyo.Integers, bounds=(1, 5))
    m.flag = pyo.BooleanVar(range(3))
    m.logic = pyo.LogicalConstraintList()
    m.logic.add(pyo.all_different(m.seat))
    m.logic.add(m.way["high"].indicator_var.implies(m.seat[0] >= 4))
    m.logic.add(pyo.exactly(m.seat[1], m.flag) & ~m.flag[0])
    m.goal.set_value(m.seat[0] - m.seat[1] + m.seat[2])
    assert optimum(m) == 3 and [flag.value for flag in m.flag.values()] == [False, True, True]


@pytest.mark.parametrize("form", ["SOS2", "CC", "INC"])
def test_piecewise(m, form):
    m.curve = pyo.Piecewise(m.y, m.x, pw_pts=[0, 4, 8, 10], f_rule=[0, 9, 5, 0], pw_constr_type="EQ", pw_repn=form)
    m.goal.set_value(m.y + 2 * m.x)
    assert optimum(m) == pytest.approx(19)


def test_sos1(m):
    m.v = pyo.Var(range(3), bounds=(-3, 2))
    m.one = pyo.SOSConstraint(var=m.v, sos=1)
    m.goal.set_value(m.v[0] - m.v[1] + 2 * m.v[2])
    assert optimum(m) == -6


def test_duals_have_the_signs_of_pyomo():
    m = pyo.ConcreteModel()
    m.v = pyo.Var(range(5))
    v = m.v
    m.rows = pyo.ConstraintList(rule=[v[0] >= 1, v[1] <= 2, v[2] + 1 <= v[1], (3, v[3], 4), v[4] == v[0]])
    m.goal = pyo.Objective(expr=-2 * v[0] + 3 * v[1] + 5 * v[2] - 7 * v[3] + v[4], sense=pyo.maximize)
    m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    pyo.SolverFactory("highs").solve(m)
    expected = [m.dual[row] for row in m.rows.values()]
    m.dual.clear()
    solve(m)
    assert [m.dual[row] for row in m.rows.values()] == pytest.approx(expected)


def test_an_m_serves_only_where_bounds_are_missing(m):
    m.BigM = pyo.Suffix()
    m.BigM[None] = 1  # it would cut off the optimum
    assert optimum(m) == 6

    m.z = pyo.Var([1, 2])
    m.way["low"].limit.set_value(m.z[1] <= m.z[2])
    m.way["low"].back = pyo.Constraint(expr=m.z[1] >= m.z[2] + m.x - 1)
    m.way["high"].apart = pyo.Constraint(expr=m.z[1] >= m.z[2] + 1)
    m.BigM[None] = 100
    assert optimum(m) == 6
    del m.BigM
    assert optimum(m, options={"bigM": 100}) == 6
    with pytest.raises(gdpl.ModelError, match=r"(?s)way\[low\]\.\w+: z\[\d\] has no .* bound.*BigM"):
        solve(m)


def lone_disjunct(m):
    m.bad = Disjunct()
    m.bad.limit = pyo.Constraint(expr=m.x >= 9)
    m.bad.indicator_var.fix(True)


def freed_after_deactivation(m):
    m.way["low"].deactivate()
    m.way["low"].indicator_var.unfix()


def infinite_coefficient(m):
    m.p = pyo.Param(initialize=math.inf, mutable=True)
    m.bad = pyo.Constraint(expr=m.p * m.x <= 1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda m: m.add_component("bad", pyo.Constraint(expr=pyo.sin(m.x) <= 0)), "bad: .* sin"),
        (lambda m: m.add_component("bad", pyo.Objective(expr=m.y)), "bad: goal is an active objective too"),
        (lambda m: m.add_component("bad", Complementarity(expr=complements(m.x >= 0, m.y >= 0))), "bad: .*Complem"),
        (lambda m: m.add_component("bad", Disjunction(expr=[m.way["low"]])), r"bad: way\[low\] is listed twice"),
        (lambda m: m.add_component("bad", pyo.LogicalConstraint(expr=pyo.lnot(m.x <= 7))), "^bad: "),
        (lambda m: m.x.fix(), "x is fixed, but has no value"),
        (lone_disjunct, "bad: .* no disjunction"),
        (freed_after_deactivation, r"way\[low\] is deactivated"),
        (infinite_coefficient, "bad: .* infinite"),
    ],
)
def test_refusals_name_the_component(m, change, message):
    change(m)
    with pytest.raises(gdpl.ModelError, match=message):
        solve(m)


def test_only_a_concrete_model_is_taken():
    with pytest.raises(gdpl.ModelError, match="create_instance"):
        solve(pyo.AbstractModel())
    with pytest.raises(TypeError, match="str"):
        solve("model.lp")

import base64
import json
import os
import pickle
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import gdpl

ROOT = Path(__file__).parents[2]
SHOP = """\
table jobs[name]: hours, due
param horizon = 20
var start[jobs] in [0, horizon]
var span in [0, horizon]
expr finish[j in jobs] = start[j] + hours[j]
constraint on_time[j in jobs]: finish[j] <= due[j]
constraint done[j in jobs]: finish[j] <= span
disjunction order[a in jobs, b in jobs if a < b] {
  disjunct before { finish[a] <= start[b] }
  disjunct after { finish[b] <= start[a] }
}
minimize span
plot gantt: bar("shop", start[j], hours[j], j) for j in jobs
"""
JOBS = {"jobs": [("cut", 3, 9), ("weld", 2, 2)]}
# It has far too many orders to be proved.
HARD = """\
set J = 1..60
param p[j in J] = 3 + j * 37 % 23
var start[j in J] in [j * 53 % 211, 2000]
constraint apart[i in J, j in J if i < j]: start[i] + p[i] <= start[j] or start[j] + p[j] <= start[i]
minimize sum((1 + j % 7) * start[j] for j in J)
"""


@pytest.fixture(scope="module")
def shop():
    return gdpl.parse(SHOP, "shop.gdpl")


def test_values(shop):
    result = shop.solve(JOBS)
    assert (result.status, result.objective, result.bound, result.gap) == ("optimal", 5, 5, 0)
    assert dict(result) == {
        "start": {"cut": 2, "weld": 0},
        "span": 5,
        "finish": {"cut": 5, "weld": 2},
        "order": {("cut", "weld"): "after"},
    }
    assert "optimal" in str(result) and repr(result) == "<gdpl.Result optimal, objective 5>"
    assert pickle.loads(pickle.dumps(result))["start"] == result["start"]
    with pytest.raises(KeyError, match="did you mean start"):
        result["strat"]


def test_frames(shop):
    result = shop.solve(JOBS)
    assert result.frame("start").to_dict("list") == {"name": ["cut", "weld"], "start": [2, 0]}
    assert result.frame("order").to_dict("list") == {"a": ["cut"], "b": ["weld"], "order": ["after"]}
    assert result.frame("span").to_dict("list") == {"span": [5]}
    square = gdpl.parse("set I = 1..2\nvar x[I, I] in [1, 1]\nvar none[{}]").solve()
    assert square.frame("x").shape == (4, 3) and square.frame("x").columns.is_unique
    assert square["none"] == {} and square.frame("none").empty


def test_an_infeasible_result_has_its_conflict(shop):
    result = shop.solve({"jobs": [("cut", 3, 4), ("weld", 2, 2)]})
    assert (result.status, result.objective, result.solutions) == ("infeasible", None, [])
    late = next(c for c in result.conflict if c.index == ("cut",) and c.kind == "constraint")
    assert (late.name, late.file, late.line, late.loosen_by) == ("on_time", "shop.gdpl", 6, 1)
    assert "on_time" in result._repr_html_()
    with pytest.raises(KeyError, match="infeasible"):
        result["start"]


def test_errors_have_their_places(tmp_path):
    path = tmp_path / "bad.gdpl"
    path.write_text("var load\nminimize lod\nconstraint: y >= 1")
    with pytest.raises(gdpl.ModelError, match=r"minimize lod\n.*\^\^\^") as caught:
        gdpl.load(path)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.file, error.line, error.column) == (str(path), 2, 10)
    assert [fault.line for fault in error.errors] == [2, 3] and "load" in error.notes[0]


@pytest.mark.parametrize("options", [{"reform": "convex"}, {"colour": 1}, {"time_limit": -1}, {"out": "plan.doc"}])
def test_wrong_options(shop, options):
    with pytest.raises(ValueError, match=r"convex|colour|time limit|plan\.doc"):
        shop.solve(JOBS, **options)


def test_an_error_after_a_solve_keeps_the_result():
    with pytest.raises(gdpl.ModelError) as caught:
        gdpl.parse("var x in [2, 3]\nminimize x\nsolve\nassert: x == 3").solve()
    assert caught.value.line == 4 and caught.value.result["x"] == 2


def test_prints_warnings_and_progress(capsys):
    model = gdpl.parse('var x in [0, 9]\nconstraint: x in 2..5\nminimize x\nsolve\nprint "warning: x is", x')
    with pytest.warns(gdpl.ModelWarning, match="<text>:2:") as caught:
        model.solve()
    assert capsys.readouterr().out == "warning: x is 2\n"
    assert len(caught) == 1 and caught[0].filename == __file__
    with pytest.warns(gdpl.ModelWarning):
        model.solve(verbose=True)
    assert "optimal" in capsys.readouterr().out


def test_paths_stay_relative_to_the_model(tmp_path, monkeypatch):
    (tmp_path / "sub").mkdir()
    (tmp_path / "sub" / "m.gdpl").write_text('param low\ndata "d.json"\nvar x >= low\nminimize x', "utf-16")
    (tmp_path / "sub" / "d.json").write_text('{"low": 4}')
    monkeypatch.chdir(tmp_path)
    model = gdpl.load("sub/m.gdpl")
    monkeypatch.chdir(tmp_path / "sub")
    assert model.solve().objective == 4


def test_files_out(shop, tmp_path):
    shop.solve(JOBS, out=tmp_path / "plan.csv", report=tmp_path / "plan.html", reform="hull", plain=True)
    shop.export(tmp_path / "shop.lp", JOBS)
    assert all("weld" in (tmp_path / name).read_text() for name in ("plan.csv", "plan.html", "shop.lp"))
    assert "order" in shop.explain(JOBS)


def test_solutions_and_starts():
    model = gdpl.parse("var n[1..2] integer in [0, 50]\nconstraint cap: n[1] + n[2] >= 1\nminimize 2 * n[1] + 3 * n[2]")
    best = model.solve(solutions=3).solutions
    assert [(s.objective, s["n"]) for s in best] == [(2, {1: 1, 2: 0}), (3, {1: 0, 2: 1}), (4, {1: 2, 2: 0})]
    assert model.solve(start={"n": {1: 7, 2: 9}}, time_limit=0).objective <= 41
    assert model.solve(start=best[2], time_limit=0).objective <= 4
    with pytest.warns(gdpl.ModelWarning, match="break cap"):
        model.solve(start={"n": {1: 0, 2: 0}})


def test_a_notebook_gets_tables_and_plots_with_labels_as_text(shop):
    page = shop.solve({"jobs": [("<script>alert(1)</script>", 3, 9)]})._repr_html_()
    assert "<svg" in page and "<td>&lt;script&gt;alert(1)&lt;/script&gt;</td>" in page and "<script" not in page


def test_a_fault_in_a_plot_loses_no_result():
    with pytest.warns(gdpl.ModelWarning, match="zero"):
        result = gdpl.parse("var x in [0, 1]\nminimize x\nplot p: bar(1, 1 / x, 1, 1)").solve()
    assert (result.objective, result.svg) == (0, None)


def test_threads_share_a_model(shop):
    with ThreadPoolExecutor(3) as pool:
        results = pool.map(lambda hours: shop.solve({"jobs": [("cut", hours, 9)]}), [1, 2, 3])
    assert [result.objective for result in results] == [1, 2, 3]


def solving_in_a_process():
    """Start a script, and return once its solve has a solution."""
    script = f"import gdpl\nr = gdpl.parse({HARD!r}).solve(verbose=True, time_limit=60)\n"
    script += "print(r.status, r.interrupted, len(r['start']))"
    process = subprocess.Popen(
        [sys.executable, "-c", script],
        cwd=ROOT / "python",
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert any("best" in line and "best -" not in line for line in process.stdout)
    return process


@pytest.mark.skipif(sys.platform == "win32", reason="it sends signals")
@pytest.mark.parametrize("send", ["kill", "killpg"])  # as an IDE does, and as a terminal does
def test_ctrl_c_keeps_the_best_solution(send):
    with solving_in_a_process() as process:
        getattr(os, send)(process.pid, signal.SIGINT)
        assert process.stdout.read().splitlines()[-1] == "feasible True 60"


def test_a_solve_ends_with_its_caller():
    request = {"task": "run", "name": "m", "text": base64.b64encode(HARD.encode()).decode()}
    command = [os.environ["GDPL_BINARY"], "attached"]
    ended = subprocess.run(command, input=json.dumps(request) + "\n", capture_output=True, text=True, timeout=60)
    assert '"interrupted":true' in ended.stdout


def test_the_command_passes_on_its_status():
    command = [sys.executable, "-m", "gdpl", "run", "-"]
    ended = subprocess.run(command, cwd=ROOT / "python", input=b"constraint: 1 > 2", capture_output=True)
    assert ended.returncode == 3 and b"infeasible" in ended.stdout


def test_neither_extra_is_imported():
    script = (
        "import gdpl, sys\ngdpl.parse('set S').solve({'S': [1]})\nassert not {'pandas', 'pyomo'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], cwd=ROOT / "python", check=True)

import os
from pathlib import Path

os.environ.setdefault("GDPL_BINARY", str(Path(__file__).parents[2] / "bin" / "gdpl"))


def pytest_addoption(parser):
    parser.addoption("--seeds", type=int, default=60, help="how many random Pyomo models to try")


def pytest_generate_tests(metafunc):
    if "seed" in metafunc.fixturenames:
        metafunc.parametrize("seed", range(metafunc.config.getoption("seeds")))

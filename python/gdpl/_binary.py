"""Where the binary is. The gdpl command comes through here, so this imports nothing that Python has not loaded."""

# ruff: noqa: PTH113, PTH118, PTH120

import os
import sys


def binary() -> str:
    own = os.path.join(os.path.dirname(__file__), "bin", "gdpl.exe" if sys.platform == "win32" else "gdpl")
    path = os.environ.get("GDPL_BINARY") or own
    if not os.path.isfile(path):
        raise FileNotFoundError(f"there is no gdpl binary at {path}: install the package, or set GDPL_BINARY")
    return path


def environment() -> dict[str, str]:
    """Put this interpreter on the PATH, since the binary downloads a missing solver with pip."""
    return {**os.environ, "PATH": os.environ.get("PATH", os.defpath) + os.pathsep + os.path.dirname(sys.executable)}

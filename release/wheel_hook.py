"""Hatchling's hook, which puts the binary and HiGHS in a wheel.

GDPL_PLATFORM names a GOOS/GOARCH other than this machine's, and GDPL_STAGED a folder that stage.py has filled for it.
"""

import os
import runpy
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# HiGHS sets the oldest glibc, and Go the oldest macOS.
TAGS = {
    "linux/amd64": "manylinux_2_17_x86_64",
    "linux/arm64": "manylinux_2_17_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
}


class BinaryHook(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        staging = runpy.run_path(str(Path(self.root) / "release" / "stage.py"))
        platform = os.environ.get("GDPL_PLATFORM") or staging["this_platform"]()
        if platform not in TAGS:
            sys.exit(f"GDPL has no wheel for {platform}, only for {', '.join(TAGS)}")
        if version == "editable":  # the package stays in the checkout, and looks beside itself
            staging["stage"](platform, Path(self.root) / "python" / "gdpl" / "bin")
            return
        if not (folder := os.environ.get("GDPL_STAGED")):
            self.scratch = tempfile.TemporaryDirectory()
            folder = self.scratch.name
            staging["stage"](platform, Path(folder))
        build_data["force_include"][folder] = "gdpl/bin"
        build_data.update(pure_python=False, tag=f"py3-none-{TAGS[platform]}")

"""What an archive and a wheel both hold: the binary, HiGHS beside it, and the licences.

stage.py GOOS/GOARCH FOLDER    put them in a folder
stage.py --version             print the version, which VERSION overrides
"""

import os
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
UNTAGGED = "0.1.0.dev0"


def version() -> str:
    if given := os.environ.get("VERSION"):
        return given
    if (ROOT / "PKG-INFO").exists():  # this is a source distribution
        return re.findall(r"^Version: (.*)", (ROOT / "PKG-INFO").read_text("utf-8"), re.MULTILINE)[0]  # type: ignore[no-any-return]
    if not (ROOT / ".git").exists():
        return "unreleased"
    return run("git", "describe", "--tags", "--always", "--dirty")


def python_version() -> str:
    """Spell the version as Python's packages must: v1.2.0-3-g1a2b3c4 is 1.2.0+3.g1a2b3c4."""
    parts = re.fullmatch(r"(?:v?(\d+(?:\.\d+)+(?:[-.]?(?:a|b|rc|dev)\.?\d+)?))?(.*)", version())
    assert parts is not None
    rest = ".".join(re.findall(r"[A-Za-z0-9]+", parts[2]))
    return (parts[1] or UNTAGGED) + (f"+{rest}" if rest else "")


def run(*command: str, platform: str = "") -> str:
    """Run a command in the checkout, with Go set to build for a platform, or for this machine."""
    system, _, processor = platform.partition("/")
    # The download of HiGHS needs the pip of this interpreter, which under a build is the only one that works.
    path = str(Path(sys.executable).parent) + os.pathsep + os.environ.get("PATH", "")
    environment = {**os.environ, "CGO_ENABLED": "0", "GOOS": system, "GOARCH": processor, "PATH": path}
    try:
        return subprocess.check_output(command, cwd=ROOT, env=environment, encoding="utf-8").strip()
    except FileNotFoundError:
        sys.exit(f"building GDPL from source needs {command[0]}, which is not on the PATH; a wheel needs nothing")


def this_platform() -> str:
    return "/".join(run("go", "env", "GOOS", "GOARCH").split())


def stage(platform: str, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    link = f"-ldflags=-s -w -X main.version={version()}"
    run("go", "build", "-trimpath", "-buildvcs=false", link, "-o", str(folder), "./cmd/gdpl", platform=platform)
    run("go", "run", "-trimpath", "./runtime/internal/solving/highs/fetch", *platform.split("/"), str(folder))
    (folder / "THIRD-PARTY-LICENSES.txt").write_bytes(module_licences(platform))


def module_licences(platform: str) -> bytes:
    """Join the licences of the Go modules that are linked in, each of which asks to be passed on with the binary."""
    template = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}"
    text = b""
    for line in sorted(set(run("go", "list", "-deps", "-f", template, "./cmd/gdpl", platform=platform).splitlines())):
        module, _, source = line.partition(" ")
        text += f"\n==== {module} ====\n\n".encode()
        for file in sorted(Path(source).iterdir()):
            if file.is_file() and re.match(r"licen[cs]e|copying|notice", file.name, re.IGNORECASE):
                text += file.read_bytes()
    return text


if __name__ == "__main__":
    if sys.argv[1:] == ["--version"]:
        print(version())
    elif len(sys.argv) == 3:
        stage(sys.argv[1], Path(sys.argv[2]).resolve())
    else:
        sys.exit(__doc__)

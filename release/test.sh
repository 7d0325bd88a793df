#!/usr/bin/env bash
# Tries each way to install as a new user would: this machine's archive and wheel from `make dist`, and then `go install`,
# `pip install` and another Go module on a clone of the last commit. It needs Linux, to take the network away.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Runs a command in a home folder with only the given folder on the PATH, so with no Go, and with no network.
offline() {
  local bin=$1 home=$2
  mkdir -p "$home"
  (cd "$home" && unshare --map-root-user --net env -i HOME="$home" PATH="$bin" "${@:3}")
}

solve_offline() {
  local bin=$1 home=$2
  offline "$bin" "$home" /bin/sh -ec '
    gdpl version
    gdpl example strip > strip.gdpl && gdpl run strip.gdpl > default.txt
    gdpl run strip.gdpl --reform bigm --plain > highs.txt'
  grep -i optimal "$home/default.txt"
  grep -i optimal "$home/highs.txt"
}

# Solves with the command and with the package of a virtual environment.
try_package() {
  local venv=$1 home=$2
  solve_offline "$venv/bin" "$home"
  offline "$venv/bin" "$home" python -c '
import gdpl
model = gdpl.load("strip.gdpl")
default, plain = model.solve(), model.solve(reform="bigm", plain=True)
assert default.status == plain.status == "optimal" and default.objective == plain.objective and default["x"]
print(repr(default))'
}

# Prints the first listing in a language from a page of the manual.
listing() { awk -v fence="\`\`\`$1" '$0 == fence { on = 1; next } on && /^```/ { exit } on' "$root/docs/$2"; }

echo "== The archive"
archive=$(grep -o "gdpl-.*-linux-$(go env GOARCH).tar.gz" "$root/dist/SHA256SUMS")
tar -C "$work" -xzf "$root/dist/$archive"
unpacked=$work/${archive%.tar.gz}
for file in LICENSE HiGHS-LICENSE.txt THIRD-PARTY-LICENSES.txt completions/gdpl.bash; do
  [[ -s $unpacked/$file ]] || { echo "the archive lacks $file" >&2 && exit 1; }
done
solve_offline "$unpacked" "$work/first-user"

echo "== The wheel"
"${PYTHON:=python3}" -m venv "$work/wheel"
offline "$work/wheel/bin" "$work/wheel-user" pip install --quiet --no-index --find-links "$root/dist" gdpl
try_package "$work/wheel" "$work/wheel-user"

echo "== Its extras, on the manual's Pyomo model"
wheel=$(echo "$root"/dist/gdpl-*-manylinux*_"$(uname -m)".whl)
"$work/wheel/bin/pip" install --quiet --disable-pip-version-check --no-compile "$wheel[pandas,pyomo]"
offline "$work/wheel/bin" "$work/wheel-user" python -c "import pandas; $(listing python pyomo.md)"

git clone --quiet "file://$root" "$work/gdpl"

echo "== pip install from git"
"$PYTHON" -m venv "$work/source"
"$work/source/bin/pip" install --quiet --disable-pip-version-check "git+file://$work/gdpl"
try_package "$work/source" "$work/source-user"

echo "== Another Go module, as the manual makes it"
mkdir "$work/planner"
listing go go.md >"$work/planner/main.go"
(cd "$work/planner" && CGO_ENABLED=0 GOFLAGS=-trimpath sh -ec "$(listing sh go.md)") | diff - <(listing text go.md)

echo "== go install"
(cd "$work/gdpl" && CGO_ENABLED=0 GOBIN="$work/bin" go install -trimpath ./cmd/gdpl)
rm -rf "$work/gdpl"
# This binary has no HiGHS beside it: its first solve fetches one with pip, and later ones need no network.
"$work/bin/gdpl" example strip >"$work/strip.gdpl"
env -u GDPL_HIGHS XDG_CACHE_HOME="$work/second-user/.cache" "$work/bin/gdpl" run "$work/strip.gdpl" --reform bigm --plain >/dev/null
solve_offline "$work/bin" "$work/second-user"
echo "6 passed, 0 failed"

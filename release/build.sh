#!/usr/bin/env bash
# Builds a wheel and an archive for each of the PLATFORMS in dist/, or with the argument "wheels" the wheels alone.
# An archive has the binary, HiGHS beside it, licences, completions, docs and examples.
set -euo pipefail
cd "$(dirname "$0")/.."
: "${PLATFORMS:?run this through make dist or make wheel, which list the platforms}" "${PYTHON:=python3}"
VERSION=$("$PYTHON" release/stage.py --version)
export VERSION CGO_ENABLED=0

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

write_completions() {
  mkdir "$work/completions"
  go build -trimpath -o "$work/" ./cmd/gdpl
  "$work/gdpl" completion bash >"$work/completions/gdpl.bash"
  "$work/gdpl" completion zsh >"$work/completions/_gdpl"
  "$work/gdpl" completion fish >"$work/completions/gdpl.fish"
  "$work/gdpl" completion powershell >"$work/completions/gdpl.ps1"
}

archive() {
  local name=$1 folder=$work/$1
  [[ -d $work/completions ]] || write_completions
  mkdir "$folder/examples"
  cp -R LICENSE ./*.md docs editors/vim "$work/completions" bench/slurm.sh "$folder/"
  cp examples/*.gdpl examples/*.csv "$folder/examples/"
  if [[ $name == *-windows-* ]]; then
    (cd "$work" && "$PYTHON" -m zipfile --create "out/$name.zip" "$name")
  else
    tar -C "$work" -czf "$work/out/$name.tar.gz" "$name"
  fi
}

for platform in $PLATFORMS; do
  name=gdpl-$VERSION-${platform/\//-}
  "$PYTHON" release/stage.py "$platform" "$work/$name"
  GDPL_PLATFORM=$platform GDPL_STAGED=$work/$name PIP_REQUIRE_VIRTUALENV=0 \
    "$PYTHON" -m pip wheel --quiet --disable-pip-version-check --no-deps --wheel-dir "$work/out" .
  [[ ${1-} == wheels ]] || archive "$name"
done

# Wheels of an earlier build go, so that dist/*.whl means this one.
mkdir -p dist
rm -f dist/gdpl-*.whl
(cd "$work/out" && shasum -a 256 gdpl-*) >dist/SHA256SUMS
mv "$work"/out/* dist/
awk '{ print "built dist/" $2 }' dist/SHA256SUMS

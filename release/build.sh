#!/usr/bin/env bash
# Builds an archive for each platform in dist/: the binary, HiGHS beside it, licences, completions, docs and examples.
# PLATFORMS picks some of them, and VERSION overrides what git describes.
set -euo pipefail
cd "$(dirname "$0")/.."
: "${PLATFORMS:?run this through make dist, which lists the platforms}"
: "${VERSION:=$(git describe --tags --always --dirty 2>/dev/null || echo unreleased)}"
export CGO_ENABLED=0

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p dist "$work/completions"
go build -trimpath -o "$work/" ./cmd/gdpl ./runtime/internal/solving/highs/fetch
"$work/gdpl" completion bash >"$work/completions/gdpl.bash"
"$work/gdpl" completion zsh >"$work/completions/_gdpl"
"$work/gdpl" completion fish >"$work/completions/gdpl.fish"
"$work/gdpl" completion powershell >"$work/completions/gdpl.ps1"

# The licence of each Go module that is linked in asks to be passed on with the binary.
module_licences() {
  go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/gdpl | sort -u |
    while read -r module folder; do
      printf '\n==== %s ====\n\n' "$module"
      find "$folder" -maxdepth 1 \( -iname 'licen[cs]e*' -o -iname 'copying*' -o -iname 'notice*' \) -exec cat {} +
    done
}

for platform in $PLATFORMS; do
  os=${platform%/*} arch=${platform#*/}
  name=gdpl-$VERSION-$os-$arch
  folder=$work/$name
  mkdir -p "$folder/examples"
  GOOS=$os GOARCH=$arch go build -trimpath -ldflags="-s -w -X main.version=$VERSION" -o "$folder/" ./cmd/gdpl
  "$work/fetch" "$os" "$arch" "$folder"
  GOOS=$os GOARCH=$arch module_licences >"$folder/THIRD-PARTY-LICENSES.txt"
  cp -R LICENSE ./*.md docs editors/vim "$work/completions" "$folder/"
  cp examples/*.gdpl examples/*.csv "$folder/examples/"
  cp bench/slurm.sh "$folder/"
  if [[ $os == windows ]]; then
    (cd "$work" && python3 -m zipfile --create "$OLDPWD/dist/$name.zip" "$name")
  else
    tar -C "$work" -czf "dist/$name.tar.gz" "$name"
  fi
  echo "built $name"
done
(cd dist && shasum -a 256 "gdpl-$VERSION"-* >SHA256SUMS)

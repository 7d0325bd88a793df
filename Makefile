# `make help` lists the targets.

SHELL := bash
export CGO_ENABLED := 0
export PATH := $(CURDIR)/bin:$(PATH)

export PYTHON ?= python3
GOLANGCI_VERSION := 2.12.2
GOLANGCI := bin/golangci-$(GOLANGCI_VERSION)/bin/golangci-lint
GDPL_FILES = $(shell find examples stdlib bench/models -name '*.gdpl')
THIS_PLATFORM = $(shell go env GOOS)/$(shell go env GOARCH)
# `make wheel` builds for this machine alone, unless PLATFORMS is given.
WHEEL_PLATFORMS := $(PLATFORMS)
export PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64
# The packages that start goroutines or share state between them, and those that drive them in tests.
CONCURRENT = $(sort $(dir $(shell grep -rlE --include='*.go' --exclude='*_test.go' '^\s*go |"sync(/atomic)?"|AfterFunc' cmd runtime)) runtime/)
PEERS := bench/.venv/installed
PYTEST := python/.venv/installed
LINTERS := .venv/installed
NODE_MODULES := editors/vscode/node_modules/.package-lock.json

.PHONY: build test go-test python-test solver race cross lint linters generate npm vsix peers bench bench-test study wheel dist dist-test clean help

# These only compile, and the compiler is quicker when it collects its garbage less often.
build cross linters: export GOGC := 400

build: ## Build bin/gdpl
	go build -o bin/gdpl ./cmd/gdpl

test: go-test python-test ## Install what is missing, and run every test

solver: build
	bin/gdpl solver status || bin/gdpl solver install
	bin/gdpl solver status scip || bin/gdpl solver install scip

go-test: solver ## Test the Go packages
	go test ./...

python-test: solver $(PYTEST) ## Test the Python package; ARGS="--seeds 1000" tries more random models
	python/.venv/bin/pytest --quiet $(ARGS)

race: ## Test the concurrent packages under the race detector, which needs a C compiler
	CGO_ENABLED=1 GORACE=atexit_sleep_ms=0 go test -race -short $(addprefix ./,$(CONCURRENT))

# Each target compiles everything anew. The binaries are thrown away, so they are not optimised, which saves a third.
cross: ## Compile and link for every release target but this machine, which `make build` covers
	for platform in $(filter-out $(THIS_PLATFORM),$(PLATFORMS)); do \
		GOOS=$${platform%/*} GOARCH=$${platform#*/} go build -gcflags='all=-N -l -dwarf=false' -ldflags='-s -w' -o /dev/null ./cmd/gdpl || exit; \
	done

lint: build linters ## Run the linters, and check that the models are formatted
	go vet ./...
	$(GOLANGCI) run --allow-parallel-runners
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	@bin/gdpl fmt --check $(GDPL_FILES)

linters: $(LINTERS) $(GOLANGCI) ## Install golangci-lint, ruff and mypy

generate: ## Write the editors' syntax files from the language's vocabulary
	go run ./editors/generate

npm: $(NODE_MODULES) ## Install what the VS Code extension and its tests need

vsix: npm ## Package the VS Code extension as dist/gdpl.vsix
	mkdir -p dist
	cp LICENSE editors/vscode/LICENSE
	cd editors/vscode && npm run package -- --out ../../dist/gdpl.vsix

peers: $(PEERS) ## Install Pyomo.GDP and CP-SAT for the benchmark

bench: build peers ## Run the benchmark; ARGS="--help" lists its options
	bench/.venv/bin/python bench/run.py $(ARGS)

bench-test: build ## Test the benchmark's scripts, without the peers
	$(PYTHON) -m unittest discover -s bench

study: build ## Compare the reformulations as the published study does, on DATA or on seeded instances
	bench/study.sh $(DATA)

wheel: ## Build the Python wheel in dist/, for this machine or for PLATFORMS
	PLATFORMS="$(or $(WHEEL_PLATFORMS),$(THIS_PLATFORM))" release/build.sh wheels

dist: ## Build the release archives and wheels in dist/
	release/build.sh

dist-test: ## Try the Linux archive and wheel, and each install from source, as a new user would
	release/test.sh

clean: ## Remove what was built or installed here
	rm -rf bin dist .venv bench/.venv python/.venv python/gdpl/bin editors/vscode/node_modules editors/vscode/out

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "%-12s %s\n", $$1, $$2 }' Makefile

$(LINTERS): .ci/requirements.txt
$(PEERS): bench/requirements.txt
$(PYTEST): python/tests/requirements.txt
$(LINTERS) $(PEERS) $(PYTEST):
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/pip install --quiet --disable-pip-version-check --no-compile -r $^
	touch $@

# conda-forge has it built, which saves minutes of compiling where micromamba is at hand.
$(GOLANGCI):
	{ command -v micromamba >/dev/null && micromamba create --quiet --yes --prefix "$(abspath $(@D)/..)" --channel conda-forge golangci-lint=$(GOLANGCI_VERSION); } || \
		GOBIN="$(abspath $(@D))" go install -ldflags='-s -w' github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v$(GOLANGCI_VERSION)

$(NODE_MODULES): editors/vscode/package-lock.json
	cd editors/vscode && npm ci --ignore-scripts --no-audit --no-fund

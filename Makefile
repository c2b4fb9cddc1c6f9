# Everything here needs only python3 and make. Pass Snakemake options as ARGS="...".
PYTHON ?= python3
BIN := .venv/bin
REPRODUCE = $(BIN)/lvstates reproduce $(if $(SCALE),--scale $(SCALE))

.PHONY: figures setup check redraw reference test test-cluster test-installed lint bench docs lock

figures: setup
	@$(REPRODUCE) -- $(ARGS)

check redraw reference: setup
	@$(REPRODUCE) $@ -- $(ARGS)

setup: .venv/ready

.venv/ready: envs/requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("error: lvstates needs Python 3.11 or later. Name one, as in: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode \
		--requirement envs/requirements.lock --editable .
	$(BIN)/python -m compileall -q src
	@echo "Compiling the engines, once."
	$(BIN)/python scripts/compile_kernels.py
	touch $@

test: setup
	$(BIN)/pytest --numprocesses auto --maxprocesses 8 --dist loadfile $(ARGS)

test-cluster: setup
	tests/cluster/one-node-slurm.sh $(BIN)/pytest tests/cluster

# The git source is the last commit. Name several interpreters as PYTHONS="python3.11 python3.13".
test-installed: setup
	LVSTATES_TEST_PYTHONS="$(or $(PYTHONS),$(PYTHON))" $(BIN)/pytest tests/installed

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

bench: setup
	$(BIN)/python -m benchmarks $(ARGS)

docs: setup
	$(BIN)/python -m docs.generate

# Unlike uv.lock, this format records no download addresses. Conda's file repeats the pins.
lock: setup
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --extra dev --no-header \
		--no-annotate --output-file envs/requirements.lock pyproject.toml
	{ sed '/^  - pip:$$/q' envs/environment.yaml; sed 's/^/      - /' envs/requirements.lock; } \
		> envs/environment.new
	mv envs/environment.new envs/environment.yaml

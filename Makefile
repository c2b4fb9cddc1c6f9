# Everything here needs only python3 and make. Pass Snakemake options as ARGS="...".
PYTHON ?= python3
SCALE ?=
ARGS ?=
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: setup figures test lint lock

setup: .venv/ready

.venv/ready: envs/requirements.lock pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode \
		--requirement envs/requirements.lock --editable .
	touch $@

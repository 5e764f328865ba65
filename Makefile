PYTHON ?= python3
CORES ?= all
PYTEST_ARGS ?=

BIN := .venv/bin
INSTALLED := .venv/.installed
PIP_INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint envs/constraints.txt
PYTEST := $(BIN)/pytest --numprocesses auto --maxprocesses 8 --dist loadfile
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: demo install compiled test quick lint docs bench
.NOTPARALLEL:

demo: $(INSTALLED)
	@$(BIN)/tvp-tvar run --brief --cores $(CORES)

install: $(INSTALLED)

# The samplers are compiled first, or every pytest worker would compile them for itself.
compiled: $(INSTALLED)
	$(BIN)/python -m tvp_core.warm_up general
	$(BIN)/python -m tvp_core.warm_up lanes
	$(BIN)/python -m workflow_scripts.hybrid.warm_up

test: compiled
	$(PYTEST) $(PYTEST_ARGS)

quick: compiled
	$(PYTEST) -m "not slow" $(PYTEST_ARGS)

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile rules
	$(BIN)/snakemake --lint

docs: $(INSTALLED)-docs
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build --strict
	@echo "Manual: site/index.html"

bench: $(INSTALLED)
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.memory

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or newer is needed: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

$(INSTALLED): pyproject.toml envs/constraints.txt | $(BIN)/pip
	$(PIP_INSTALL) --editable '.[dev]'
	touch $@

# Apart from the rest, so that `make` does not wait for what only the manual needs.
$(INSTALLED)-docs: $(INSTALLED)
	$(PIP_INSTALL) --editable '.[docs]'
	touch $@

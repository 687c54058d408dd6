# Each target sets up its own virtual environment. Settings go in ARGS: make run ARGS="days=7"
PYTHON ?= $(shell command -v python3.11 || command -v python3 || echo python)
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: run test lint docs

run: $(VENV)/installed
	$(BIN)/python -m cosim +scenario=ercot_2019 $(ARGS)

test: $(VENV)/installed-dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses=auto --maxprocesses=4 --dist=loadfile --no-loadscope-reorder $(ARGS)

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark-%: $(VENV)/installed
	$(BIN)/python benchmarks/$*.py $(ARGS)

docs: $(VENV)/installed
	$(BIN)/python docs/make_reference.py

$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

$(VENV)/installed-dev: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@ $(VENV)/installed

# Each target sets up its own virtual environment. Settings go in ARGS: make run ARGS="days=7"
PYTHON ?= $(shell command -v python3.11 || command -v python3 || echo python)
VENV ?= .venv
BIN = $(VENV)/bin

PYTEST = -m pytest --numprocesses=auto --maxprocesses=4 --dist=loadfile --no-loadscope-reorder
FAST_TESTS = tests/pins tests/agents tests/grid/test_power_flow.py tests/own/test_config.py \
	tests/cosim/test_bus.py tests/cosim/test_hydra.py tests/inputs/test_samples.py \
	tests/scenarios/test_books.py \
	--ignore=tests/agents/test_wakes.py --ignore=tests/agents/test_programme.py
LOWEST = $(VENV)-lowest
export OPENBLAS_NUM_THREADS = 1

.PHONY: run test test-fast test-lowest test-learning lint docs

run: $(VENV)/installed
	$(BIN)/python -m cosim +scenario=ercot_2019 $(ARGS)

test: $(VENV)/installed-dev
	$(BIN)/python $(PYTEST) $(ARGS)

# These keep their compiled code from one time to the next.
test-fast: $(VENV)/installed-dev
	COSIM_CACHE_DIR=$(abspath $(VENV))/cache $(BIN)/python $(PYTEST) $(FAST_TESTS) $(ARGS)

test-lowest: $(LOWEST)/installed-lowest
	COSIM_CACHE_DIR=$(abspath $(LOWEST))/cache $(LOWEST)/bin/python $(PYTEST) $(FAST_TESTS) $(ARGS)

# PyTorch is not among the dev extras, since most of its builds bring gigabytes of CUDA.
test-learning: $(VENV)/installed-dev
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[rl]"
	$(BIN)/python -m pytest tests/scenarios/test_learning.py $(ARGS)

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

# The second install adds the test tools, and leaves what the first one chose.
$(LOWEST)/installed-lowest: pyproject.toml
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python -m pip install --quiet --disable-pip-version-check uv
	$(LOWEST)/bin/uv pip install --quiet --python $(LOWEST) --resolution lowest-direct --editable .
	$(LOWEST)/bin/uv pip install --quiet --python $(LOWEST) hypothesis openpyxl pytest pytest-xdist
	touch $@

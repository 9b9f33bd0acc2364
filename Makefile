PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
LOWEST ?= build/lowest
SOURCES := common elements codes loads fem meshes reliability views studies

.PHONY: demo test lint types imports benchmarks lowest

demo: $(VENV)/.installed
	$(BIN)/seaframe run examples/cracked_tripod.toml --out out/cracked_tripod

test: lint types imports
	PYTHONDONTWRITEBYTECODE= OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 $(BIN)/pytest -q -n 2

lint: $(VENV)/.installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

# mypy and import-linter follow relative imports only under the package's name, so they read the checkout through links.
AS_INSTALLED = tree=$$(mktemp -d) && trap 'rm -r "$$tree"' EXIT && mkdir "$$tree/seaframe" && \
	ln -s $(addprefix "$(CURDIR)"/,$(SOURCES) examples namespace/__init__.py) "$$tree/seaframe" && cd "$$tree"

types: $(VENV)/.installed-test
	$(AS_INSTALLED) && "$(abspath $(BIN))/mypy" --config-file "$(CURDIR)/pyproject.toml" \
		--cache-dir "$(CURDIR)/.mypy_cache" seaframe/__init__.py $(addprefix seaframe/,$(SOURCES))

imports: $(VENV)/.installed-test
	$(AS_INSTALLED) && "$(abspath $(BIN))/lint-imports" --no-cache --no-logo "$(CURDIR)/pyproject.toml"

benchmarks: $(VENV)/.installed-benchmark
	$(BIN)/python benchmarks/run.py

# The demo and the other commands, with each dependency at exactly the lower bound that pyproject.toml declares.
lowest: export NUMBA_CACHE_DIR = $(abspath $(LOWEST))/kernels
lowest: $(LOWEST)/.installed
	$(LOWEST)/bin/seaframe --help
	$(LOWEST)/bin/seaframe run examples/cracked_tripod.toml --out $(LOWEST)/out
	$(LOWEST)/bin/seaframe view examples/cracked_tripod.toml --out $(LOWEST)/out/view.png
	$(LOWEST)/bin/seaframe fit examples/water_tower/concrete_strength.csv --out $(LOWEST)/out/fit.png

$(LOWEST)/.installed: pyproject.toml
	$(PYTHON) -m venv $(LOWEST)
	$(PYTHON) -c 'import tomllib; p = tomllib.load(open("pyproject.toml", "rb"))["project"]; \
		print("\n".join(p["dependencies"] + p["optional-dependencies"]["cluster"]).replace(">=", "=="))' >$(LOWEST)/pins.txt
	$(LOWEST)/bin/pip install --quiet --disable-pip-version-check --no-compile --requirement $(LOWEST)/pins.txt --editable .
	touch $@

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	touch $@

$(VENV)/.installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[$*]"
	touch $@

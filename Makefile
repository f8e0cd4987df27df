PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready

# Each cold round starts a process, which would compile its modules anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test lint docs site bench reference scoreboard

run: $(READY)
	$(BIN)/pytest --provbench-store=oxigraph --provbench-suite=utpb provbench

test: $(READY)
	$(BIN)/pytest -n auto --maxprocesses=4 --dist=worksteal

lint: $(READY)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(READY)
	$(BIN)/python scripts/write_reference_pages.py
	$(BIN)/python scripts/update_figures.py --methods

site: $(READY)
	$(BIN)/sphinx-build --quiet --fail-on-warning docs build/site

bench: $(READY)
	$(BIN)/python scripts/update_figures.py $(ONLY)

reference: $(READY)
	$(BIN)/python scripts/write_reference_answers.py

scoreboard: $(READY)
	$(BIN)/python scripts/build_scoreboard.py $(ARGS)

$(READY): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable ".[dev]"
	touch $@

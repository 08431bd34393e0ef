# Needs only Python 3.11 or later. Each target installs into .venv what it needs, and no more.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
INSTALL = $(BIN)/python -m pip install --quiet --constraint .ci/constraints.txt --editable

.PHONY: report test lint benchmark install

report: $(VENV)/has-zrpsym
	$(BIN)/zrpsym report

test: $(VENV)/has-test
	$(BIN)/pytest -q -n auto --dist loadfile

lint: $(VENV)/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: $(VENV)/has-zrpsym
	$(BIN)/python benchmarks/run.py

install: $(VENV)/has-dev

$(VENV)/has-zrpsym: pyproject.toml | $(VENV)/pyvenv.cfg
	$(INSTALL) .
	touch $@

$(VENV)/has-%: pyproject.toml | $(VENV)/pyvenv.cfg
	$(INSTALL) '.[$*]'
	touch $@

$(VENV)/pyvenv.cfg:
	$(PYTHON) -m venv $(VENV)

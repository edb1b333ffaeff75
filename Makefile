PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

.PHONY: cases demo test lint bench setup pins

demo: setup
	$(BIN)/reportgen demo

cases: setup
	$(BIN)/python tests/cases.py build/cases

test: setup
	$(BIN)/pytest -q -n auto

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: setup
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e ".[bench]"
	$(BIN)/python benchmarks/run.py
	$(BIN)/python benchmarks/loss_run.py
	$(BIN)/python benchmarks/lines.py
	$(BIN)/python benchmarks/asbestos.py
	$(BIN)/python benchmarks/self_insured.py

setup: $(READY)
	@sh scripts/ensure-pango.sh $(BIN)/python

$(READY): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "reportgen needs Python 3.11 or later: run make with PYTHON=python3.11")'
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e ".[dev]"
	touch $@

pins:
	$(BIN)/python -m pip freeze --exclude-editable > constraints.txt

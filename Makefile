PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint pytest bench

demo: .venv/installed
	$(BIN)/mwcc solve examples/refinery.lp --method mmcc
	$(BIN)/mwcc solve examples/distribution.min --method mmcc

test: .venv/installed-test
	$(MAKE) --no-print-directory --jobs 2 lint pytest

lint: .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Each worker keeps to neighbouring tests, which share their kernels and their oracles' answers.
pytest: .venv/installed-test
	$(BIN)/pytest -q -n auto --dist worksteal

# Slow corpus runs and benchmarks. Needs MWCC_DATA; BENCH names some of them (default: all).
bench: .venv/installed-test
	$(BIN)/python -m tests.benchmarks $(BENCH)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/installed-test: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable ".[test]"
	touch $@ .venv/installed

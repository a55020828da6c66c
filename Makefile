PYTHON ?= python3
BIN := .venv/bin
# Only kernels whose source has changed are compiled again.
BUILD := $(BIN)/python setup.py --quiet build_ext --inplace

.PHONY: demo test lint pytest bench kernels

demo: kernels
	$(BIN)/mwcc solve examples/refinery.lp --method mmcc
	$(BIN)/mwcc solve examples/distribution.min --method mmcc

test: .venv/installed-test
	$(MAKE) --no-print-directory --jobs 2 lint pytest

lint: .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# The kernels check every index during the tests, and are then put back as they were.
# Each worker keeps to neighbouring tests, which share their oracles' answers.
pytest: .venv/installed-test
	MWCC_BOUNDS_CHECK=1 $(BUILD)
	$(BIN)/pytest -q -n auto --dist worksteal; status=$$?; $(BUILD) && exit $$status

# Slow corpus runs and benchmarks. Needs MWCC_DATA; BENCH names some of them (default: all).
bench: .venv/installed-test kernels
	$(BIN)/python -m tests.benchmarks $(BENCH)

kernels: .venv/installed
	$(BUILD)

# The build runs in .venv itself, so that it can be repeated after an edit.
.venv/tools: pyproject.toml
	test -d .venv || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet "cython>=3.1" "setuptools>=77"
	cd build_support && ../$(BIN)/python -c "import compiler; exit(not compiler.has_c_compiler())" \
		|| ../$(BIN)/pip install --quiet ziglang
	touch $@

.venv/installed: .venv/tools
	$(BIN)/pip install --quiet --no-build-isolation --editable .
	touch $@

.venv/installed-test: .venv/installed
	$(BIN)/pip install --quiet --no-build-isolation --editable ".[test]"
	touch $@

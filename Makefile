PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint bench compiled

run: .venv/installed compiled
	$(BIN)/thermobench refresh

test: .venv/installed-dev compiled
	$(BIN)/pytest -q -n 2 --dist loadgroup

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/installed-dev run
	$(BIN)/python -m pip install --quiet CoolProp
	for script in benchmarks/bench_*.py; do $(BIN)/python $$script || exit 1; done

# pip does this for all but an editable install. Where Python may not write bytecode, every process would compile anew.
compiled: | $(BIN)/python
	$(BIN)/python -m compileall -q src pipelines

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev,dask]"
	touch $@ .venv/installed

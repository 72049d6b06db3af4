PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint requirements

run: .venv/.run
	$(BIN)/modtop app

test: .venv/.test
	$(BIN)/pytest

lint: .venv/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

requirements: .venv/.test
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml -o requirements.txt

.venv/.run: pyproject.toml requirements.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -r requirements.txt -e .
	touch $@

.venv/.test: .venv/.run
	$(BIN)/pip install --quiet -r requirements.txt -e ".[dev,peers]"
	sh tests/install-browser.sh
	touch $@

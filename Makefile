# tools/start.py does the work, here as on Windows.
PYTHON ?= python3
START := $(PYTHON) tools/start.py

.PHONY: run test test-fast lint requirements .venv/.run .venv/.test

run test test-fast lint:
	$(START) $@

requirements: .venv/.test
	.venv/bin/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml -o requirements.txt

.venv/.run:
	$(START) install

.venv/.test:
	$(START) install-tools

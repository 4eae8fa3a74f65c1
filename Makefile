# Each target makes the virtual environment that it needs, and makes it again when pyproject.toml changes.

PYTHON ?= python3

.PHONY: demo test lint bench clean

demo: .venv-demo/ready
	.venv-demo/bin/blockpost demo

test: .venv/ready
	.venv/bin/python -m compileall -q src
	.venv/bin/pytest -n auto --dist loadfile $(ARGS)

lint: .venv/ready
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	.venv/bin/lint-imports
	.venv/bin/buf lint proto
	PATH="$(CURDIR)/.venv/bin:$$PATH" proto/generate.sh --check

bench: .venv-bench/ready
	.venv-bench/bin/python -m compileall -q src bench
	.venv-bench/bin/python -m bench $(ARGS)

clean:
	rm -rf .venv .venv-demo .venv-bench build dist

.venv/ready: EXTRAS = [dev]
.venv-bench/ready: EXTRAS = [bench]

%/ready: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Blockpost needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $*
	$*/bin/pip install --quiet --disable-pip-version-check --editable '.$(EXTRAS)'
	touch $@

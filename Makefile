PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: install demo quick test lint lint-scripts manual extension bench bytecode

install: bytecode

$(VENV)/.demo: pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.test $(VENV)/.dev: $(VENV)/.%: $(VENV)/.demo
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	touch $@

# pip does this for an ordinary installation. Without it, PYTHONDONTWRITEBYTECODE makes every run slow.
bytecode: $(VENV)/.demo
	@$(BIN)/python -m compileall -q validator

demo: bytecode
	$(BIN)/teilint check --odd samples/alice.odd samples/alice.xml
	@echo; echo "The next page has mistakes on purpose, so teilint must exit with 1:"
	$(BIN)/teilint check --odd samples/alice.odd samples/alice-broken.xml; test $$? -eq 1

QUICK := assist documents findings inference libxml links odd project relaxng reports resources schemas schematron session
quick: $(VENV)/.test bytecode
	$(BIN)/python -m pytest -q -n auto -m "not (browser or editor or java or released or shared)" $(addprefix tests/,$(QUICK))

test: $(VENV)/.test bytecode
	$(BIN)/python -m pytest -q -n auto

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/lint-imports

# These two need Node.js 20.
lint-scripts:
	npm ci --no-audit --no-fund && npm run lint

extension:
	cd editors/vscode && npm ci --no-audit --no-fund && npm run lint && npm run typecheck && npm test && npm run package

manual: $(VENV)/.dev
	$(BIN)/mkdocs build --strict

bench: bytecode
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/conformance.py
	$(BIN)/python benchmarks/watch.py
	$(BIN)/python benchmarks/load.py
	$(BIN)/python benchmarks/editor.py
	$(BIN)/python benchmarks/infer.py

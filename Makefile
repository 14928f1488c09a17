# Maps need Python 3.12 or later, so such a one is taken where there is one.
CANDIDATES = python3 python3.12 python3.13 python3.14 $$(pyenv root 2>/dev/null || echo "$$HOME/.pyenv")/versions/3.1[2-4].*/bin/python
IS_NEW_ENOUGH = 'import ensurepip, sys; sys.exit(sys.version_info < (3, 12))'
PYTHON ?= $(or $(shell for one in $(CANDIDATES); do "$$one" -c $(IS_NEW_ENOUGH) 2>/dev/null && echo "$$one" && break; done),python3)
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: run test test-plain test-bounds lint

run: $(VENV)/installed
	$(BIN)/gvrp app $(ARGS)

test: $(VENV)/installed-test
	@$(MAKE) --no-print-directory -j 2 test-plain test-bounds

test-plain: $(VENV)/installed-test
	$(BIN)/pytest -n 2 --dist worksteal -m 'not bounds_only' $(ARGS)

# It takes the time in which the browser tests wait.
test-bounds: $(VENV)/installed-test
	NUMBA_BOUNDSCHECK=1 nice -n 19 $(BIN)/pytest -q -m bounds tests/methods

lint: $(VENV)/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/python:
	"$(PYTHON)" -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@

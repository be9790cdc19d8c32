PYTHON ?= python3
BIN := .venv/bin
PORT ?= 8000

.PHONY: install run test quick lint

install: .venv/installed

.venv/installed: requirements-dev.lock pyproject.toml
	@echo "Building the environment in .venv. This takes a minute or two, once."
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --no-deps -r requirements-dev.lock
	$(BIN)/pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@

run: install
	@$(BIN)/gazettal examples
	@$(BIN)/gazettal serve --port $(PORT) --first-users

test: install
	$(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder $(ARGS)

quick:
	$(MAKE) test ARGS="--quick $(ARGS)"

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

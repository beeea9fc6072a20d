PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test oldest lint bench mutants

run: .venv/has-run
	@mkdir -p out
	$(BIN)/goosesim run aeromovel/power_train --pcap out/power_train.pcap --report out/power_train.html
	$(BIN)/goosesim run aeromovel/standard_block --report out/standard_block.html
	@echo "Open out/standard_block.html in a browser, and press Play."

test: .venv/has-test
	$(BIN)/pytest -n auto

# The oldest version of each dependency that we declare, with the newest of what those need.
oldest: .venv/oldest/has-test
	.venv/oldest/bin/pytest -q -m oldest $$(grep -rl --include='test_*.py' mark.oldest tests)

.venv/oldest/has-test: pyproject.toml
	$(PYTHON) -m venv .venv/oldest
	$(PYTHON) .ci/oldest.py > .venv/oldest/pins.txt
	.venv/oldest/bin/pip install --quiet --no-compile -r .venv/oldest/pins.txt hypothesis pytest --editable .
	@touch $@

lint: .venv/has-test .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/has-test
	$(BIN)/python -m benchmarks

# make mutants ONLY=logical_nodes/doors OPTIONS="--again"
mutants: .venv/has-mutants
	$(BIN)/python -m tests.mutation $(ONLY) $(OPTIONS)

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/has-run: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	@touch $@

.venv/has-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable ".[$*]"
	@touch $@

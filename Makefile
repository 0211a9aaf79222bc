PYTHON ?= python3
VENV ?= .venv
LOWEST_VENV ?= $(VENV)/lowest
SITE ?= build/site
DOCTOOLS = PYTHONPATH=docs $(VENV)/bin/python -P -m doctools
IN_PARALLEL = -q -n 3 --dist worksteal
# Between them, these call on every dependency, and run every example and every bundled protocol.
LIBRARY_TESTS = tests/cli/test_commands.py tests/coding tests/graphs tests/lowerbounds/exact tests/reports \
	tests/experiments/configs tests/experiments/measures tests/players/user_code tests/players/transports/test_remote.py \
	tests/experiments/running/test_long_runs.py::test_workers_give_the_points_of_one \
	tests/test_manual.py tests/test_public_api.py

.PHONY: demo test test-manual test-lowest lint docs reference gallery pictures outputs notebooks

demo: $(VENV)/.installed
	$(VENV)/bin/commbits run eai-basics

# The tests start a thousand processes. Where Python may not cache bytecode, each would compile the source anew.
test: $(VENV)/.dev-installed
	$(VENV)/bin/python -m compileall -q *.py */
	$(VENV)/bin/pytest $(IN_PARALLEL) -m "not manual"

test-manual: $(VENV)/.dev-installed
	$(VENV)/bin/python -m compileall -q *.py */
	SITE=$(SITE) $(VENV)/bin/pytest $(IN_PARALLEL) -m manual

# Numba caches kernels beside their source, where two versions of it would overwrite each other's.
test-lowest: $(LOWEST_VENV)/.installed
	NUMBA_CACHE_DIR=$(abspath $(LOWEST_VENV))/numba-cache $(LOWEST_VENV)/bin/pytest $(IN_PARALLEL) \
		-m "not slow and not manual" $(LIBRARY_TESTS)

lint: $(VENV)/.dev-installed
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/pyright --pythonpath $(VENV)/bin/python

docs: $(VENV)/.docs-installed
	$(DOCTOOLS).reference --check
	$(VENV)/bin/sphinx-build -q --fail-on-warning --nitpicky --fresh-env --conf-dir docs . $(SITE)
	@echo "Open $(SITE)/index.html"

# These rewrite what the manual takes from the code. CONTRIBUTING.md says when each is due.
reference: $(VENV)/.docs-installed
	$(DOCTOOLS).reference

gallery: $(VENV)/.dev-installed
	$(DOCTOOLS).gallery $(EXAMPLES)

pictures: $(VENV)/.dev-installed
	$(DOCTOOLS).pictures

outputs: $(VENV)/.dev-installed
	$(DOCTOOLS).follow $(PAGES)

notebooks: $(VENV)/.dev-installed
	$(VENV)/bin/python notebooks/refresh.py notebooks/*.ipynb

$(VENV)/bin/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(VENV)/bin/pip
	$(VENV)/bin/pip install -q -e .
	touch $@

$(VENV)/.dev-installed: pyproject.toml | $(VENV)/bin/pip
	$(VENV)/bin/pip install -q -e ".[dev]"
	touch $@ $(VENV)/.installed

$(VENV)/.docs-installed: pyproject.toml | $(VENV)/bin/pip
	$(VENV)/bin/pip install -q -e ".[docs]"
	touch $@

$(LOWEST_VENV)/.installed: pyproject.toml .ci/lowest.py
	$(PYTHON) -m venv $(LOWEST_VENV)
	$(LOWEST_VENV)/bin/python .ci/lowest.py > $(LOWEST_VENV)/constraints.txt
	$(LOWEST_VENV)/bin/pip install -q -c $(LOWEST_VENV)/constraints.txt -e ".[dev]"
	touch $@

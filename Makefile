PYTHON ?= python3
VENV ?= .venv
BIN = $(abspath $(VENV))/bin
SOURCES = darboux scheduler storage tasks workers

.PHONY: demo test lint benchmark classification systems install bytecode clean

demo: install  ## the sweep of degrees 8 and 9
	$(BIN)/darboux sweep 8 9

install: $(VENV)/.installed

# Three processes for two cores, since the tests of faults and clusters mostly wait.
test: $(VENV)/.tools bytecode
	$(BIN)/pytest -n 3 --dist loadfile --no-loadscope-reorder $(TESTS)

# Where Python may not write it, every process would compile each changed module again.
bytecode: $(VENV)/.tools
	$(BIN)/python -m compileall -q $(SOURCES) tests/support

# mypy and import-linter cannot follow the mapping of folders to packages, so they read a copy.
lint: $(VENV)/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf build
	$(BIN)/pip install -q --no-deps --no-build-isolation --target build/installed .
	cd build/installed && $(BIN)/mypy --config-file ../../pyproject.toml --cache-dir ../../.mypy_cache -p darboux
	cd build/installed && $(BIN)/lint-imports --no-cache --no-logo ../../pyproject.toml

benchmark: $(VENV)/.tools bytecode
	PYTHONPATH=tests $(BIN)/python -m benchmarks $(BENCHMARKS)

classification: install  ## rewrites docs/classification.md; STORE=file keeps the results
	$(BIN)/python docs/classify.py $(STORE)

systems: $(VENV)/.tools bytecode  ## rewrites docs/systems.md
	PYTHONPATH=tests $(BIN)/python -m docs.systems

# --no-deps: the lists are complete, and leave out the parts of Sage that the engines declare but
# do not need.
$(VENV)/.installed: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(0 if (3, 11) <= sys.version_info < (3, 15) else "Darboux needs Python 3.11 to 3.14: make PYTHON=/path/to/python")'
	@$(PYTHON) -c 'import platform, sys; name, found = platform.libc_ver(); sys.exit(0 if name != "glibc" or [*map(int, found.split(".")[:2])] >= [2, 27] else "Darboux needs glibc 2.27 or later, and this system has " + found + ": use the image of deploy/Containerfile")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install -q --no-deps -r requirements.txt
	$(BIN)/pip install -q --no-deps -e .
	$(BIN)/python -m compileall -q $(SOURCES)
	touch $@

$(VENV)/.tools: $(VENV)/.installed requirements-dev.txt
	$(BIN)/pip install -q --no-deps -r requirements-dev.txt
	touch $@

clean:
	rm -rf $(VENV) build dist *.egg-info

# Needs only make and Python 3.11 to 3.14. `make help` lists the targets.

PYTHON ?= python3
PORT ?= 8000
# With "allow", text that the code contradicts is listed, and does not stop a chapter.
export STALE ?= fail
# A folder that holds the files in booktools/live/pins.json, for a build with no network.
export RUNTIME ?=
# Where `make assignments` keeps the notebooks, the submissions and the marks.
COURSE ?= _build/assignments
# The chapters that `make assignments` writes, such as 8 or 8,9. By default, all.
CHAPTERS ?=
# A folder or a zip of students' files, which `make marks` takes in first.
FROM ?=
BIN := .venv/bin
READY := .venv/.installed
PYTEST := $(BIN)/pytest -q -n logical --maxprocesses 4 --dist loadfile

# Pages and tests run side by side, so each keeps to one thread.
export OPENBLAS_NUM_THREADS := 1
export PIP_DISABLE_PIP_VERSION_CHECK := 1

$(if $(wildcard $(READY)),$(shell $(BIN)/python booktools/moved.py))

.PHONY: help book numbers slides assignments marks notebooks test-notebooks pdf tex test test-browser
.PHONY: test-tools nbgrader lint format serve lab bench bench-live clean

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "  make %-15s %s\n", $$1, $$2}' Makefile

book: $(READY) ## Run what has changed, and build the site in _build/html
	$(BIN)/python -m booktools.build

numbers: $(READY) ## Rewrite the numbers in the text from the code, and list claims that fail
	$(BIN)/python -m booktools.numbers

slides: book ## Write a deck for each numbered chapter in _build/slides
	$(BIN)/python -m booktools.slides

assignments: nbgrader ## Write notebooks for marked work in COURSE, for all or some CHAPTERS
	$(BIN)/python -m booktools.assignments "$(COURSE)" --chapters="$(CHAPTERS)"

marks: nbgrader ## Take in FROM, mark all that COURSE has received, and write its marks.csv
	$(BIN)/python -m booktools.marks "$(COURSE)" --take="$(FROM)"

nbgrader: $(READY)
	@$(BIN)/python -m pip install --quiet -r booktools/assignments/requirements.txt

pdf: tex book ## Build the site, then the whole book as _build/pdf/macrobook.pdf (needs TeX)
	$(BIN)/python -m booktools.pdf

tex: $(READY)
	@$(BIN)/python -m booktools.pdf --tools

notebooks: $(READY) ## Write the student and solutions editions in _build/notebooks
	$(BIN)/python -m booktools.notebooks

test: $(READY) ## Run the unit tests and every chapter
	$(PYTEST) chapters tests -m "not builds" --ignore tests/booktools/assignments

test-tools: nbgrader ## Try an instructor's tasks in small copies of the book
	$(PYTEST) tests/booktools -m builds

test-notebooks: notebooks ## Run both editions, and their first cell in new environments
	$(BIN)/pytest -q -n logical --maxprocesses 4 tests/notebooks

test-browser: $(READY) _build/html/index.html ## Check the last build in Chromium and Firefox
	$(BIN)/python -m booktools.slides
	$(BIN)/pytest -q -n 2 --dist worksteal tests/browser

lint: $(READY) ## Check style, types and the form of the chapters' files
	$(BIN)/python -m booktools.tidy --check
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy macrobook booktools

format: $(READY) ## Put the code and the chapters in the form that lint expects
	$(BIN)/python -m booktools.tidy
	$(BIN)/ruff format .

serve: $(READY) ## Show the site at http://localhost:8000, and rebuild it on each save
	$(BIN)/python -m booktools.serve --port $(PORT)

lab: $(READY) ## Open the chapters as notebooks in JupyterLab
	$(BIN)/python -m booktools.lab
	$(BIN)/jupyter lab chapters

bench: $(READY) ## Time the solvers beside sequence-jacobian
	$(BIN)/python -m pip install --quiet -r benchmarks/requirements.txt
	$(BIN)/python -m benchmarks.run

bench-live: $(READY) _build/html/index.html ## Time the last build's live cells in Chromium
	$(BIN)/python -m benchmarks.live

clean: ## Delete what was built, but keep the environment and any assignments
	test ! -d _build || find _build/ -mindepth 1 -maxdepth 1 ! -name assignments -exec rm -rf {} +
	test -d _build/assignments || rm -rf _build
	rm -rf build dist .pytest_cache .mypy_cache .ruff_cache .hypothesis

_build/html/index.html: | $(READY)
	$(BIN)/python -m booktools.build

# Matplotlib's first import prints a notice, which would fail a chapter, so it happens here.
$(READY): requirements.txt
	@test -x $(BIN)/pip || $(PYTHON) booktools/supported.py
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	@$(BIN)/python booktools/supported.py
	$(BIN)/python -m pip install --quiet -r requirements.txt
	$(BIN)/python -c 'import matplotlib.font_manager'
	touch $@

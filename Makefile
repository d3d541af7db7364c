.DEFAULT_GOAL := help
PYTHON ?= python3
CONFIG ?= config/iran.toml
BIN := .venv/bin
BASE := .venv/.base
DEV := .venv/.dev
DOCS := .venv/.docs
# A release with no wheel for this machine would need a compiler, so an earlier one is better.
INSTALL := $(BIN)/python -m pip install --quiet --prefer-binary
# QGIS and Wine lie in .venv, which other tools skip: Wine's folder has a link to the whole disk.
NEWEST_QGIS := .venv/qgis/bin/python
QGIS_PYTHON ?= /usr/bin/python3:$(NEWEST_QGIS)
WINDOWS := .venv/windows

.PHONY: help install atlas docs test test-qgis test-web test-windows test-wheel test-lowest test-platforms check bench stations clean

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "  make %-14s %s\n", $$1, $$2}' Makefile

install: $(DEV) ## Create .venv with the product and its development tools

$(BASE): pyproject.toml
	@if test -x $(BIN)/python; then $(BIN)/python scripts/check_python.py --venv; else $(PYTHON) scripts/check_python.py; fi
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(INSTALL) --editable .
	@touch $@

$(DEV): $(BASE)
	$(INSTALL) --editable '.[dev]'
	@touch $@

$(DOCS): $(BASE)
	$(INSTALL) --editable '.[docs]'
	@touch $@

atlas: $(BASE) ## Build the atlas into outputs/ (CONFIG=config/x.toml for another)
	$(BIN)/atlas build "$(CONFIG)"

docs: $(DOCS) ## Build the manual as a site, build/docs/index.html
	rm -rf build/docs
	$(BIN)/python scripts/make_docs.py build/docs

test: $(DEV) ## Run the tests
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist loadfile

$(NEWEST_QGIS):
	micromamba create --yes --quiet --prefix "$(CURDIR)/.venv/qgis" --override-channels --channel conda-forge qgis

test-qgis: $(DEV) $(findstring $(NEWEST_QGIS),$(QGIS_PYTHON)) ## Open the outputs in Debian's QGIS and conda-forge's newest (needs python3-qgis, micromamba)
	QGIS_PYTHON="$(QGIS_PYTHON)" $(BIN)/pytest -q -m qgis tests/export

$(WINDOWS)/python: pyproject.toml scripts/make_windows_python.sh | $(DEV)
	scripts/make_windows_python.sh $(WINDOWS) $(BIN)/python

test-windows: $(DEV) $(WINDOWS)/python ## Run the commands in Windows's Python (needs wine, a MinGW compiler, micromamba)
	$(BIN)/python -m pip install --quiet --no-deps --upgrade --target $(WINDOWS)/*/Lib/site-packages .
	WINDOWS_PYTHON=$(WINDOWS)/python $(BIN)/pytest -q -m windows tests/windows

test-web: $(DEV) ## Lint the page's scripts and drive it in real Chromium (needs chromium, npm)
	scripts/test_web.sh $(BIN)/python

test-wheel: $(DEV) ## Install a wheel and a git URL outside the checkout, and build with each
	scripts/check_install.sh $(BIN)/python

test-lowest: $(DEV) ## Build once with the lowest declared version of every dependency
	scripts/check_lowest.sh $(BIN)/python

test-platforms: $(DEV) ## Check that every dependency has a wheel for Windows, both Macs and Linux
	$(BIN)/python scripts/check_wheels.py

check: $(DEV) ## Lint, format, type and layering checks
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: $(DEV) ## Measure speed and memory against baselines (ONLY=name for one)
	$(BIN)/python -m benchmarks $(ONLY)

IRIMO = "$(RECORDS)/irimo_monthly.csv" "$(RECORDS)/irimo_stations.csv" "$(RECORDS)/mazandaran_monthly.csv"
WMO = "$(RECORDS)/wmo_normals_9120_TSUN.csv"
IRAN = $(IRIMO) $(WMO) stations/iran_names_fa.csv --country Iran --since 2008 --min-years 3

stations: $(BASE) ## Rebuild the shipped tables from RECORDS=folder (stations/README.md)
	@test -n "$(RECORDS)" || { echo "Name the folder of records: make stations RECORDS=folder"; exit 2; }
	$(BIN)/atlas normals $(IRAN) --out stations/iran_network.csv
	$(BIN)/atlas normals $(IRAN) --places geodata/capitals.csv --out stations/iran_capitals.csv
	$(BIN)/atlas normals $(WMO) --country Turkiye --out stations/turkiye.csv
	$(BIN)/atlas normals $(WMO) --country Australia --out stations/australia.csv
	$(BIN)/atlas normals $(WMO) --country Indonesia --out stations/indonesia.csv

clean: ## Remove .venv, caches and the manual's site; built atlases stay
	rm -rf .venv .mypy_cache .pytest_cache .ruff_cache build dist
	find . -name __pycache__ -type d -prune -exec rm -r {} +

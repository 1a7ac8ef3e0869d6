PYTHON ?= python3
BIN := .venv/bin

.PHONY: all test lint benchmark reference

all: .venv/installed
	$(BIN)/snakemake --cores all

test: .venv/installed-dev
	$(BIN)/python -m pytest -n auto --dist loadfile --no-loadscope-reorder

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/snakefmt --check Snakefile workflow

benchmark: .venv/installed-dev
	$(BIN)/python benchmarks/yields_macro.py
	$(BIN)/python benchmarks/replication.py

# Record the two runs that `verify` compares with: make reference ORIGINALS=DIR
reference: .venv/installed
	test -d "$(ORIGINALS)"
	$(BIN)/snakemake --cores all audit --config external="$(ORIGINALS)"
	cp results/audit.csv results/reference/audit_originals.csv
	cp results/claims.csv results/reference/claims_originals.csv
	mkdir -p results/no_external
	$(BIN)/snakemake --cores all audit --config external=results/no_external
	cp results/audit.csv results/reference/audit_bundled.csv
	cp results/claims.csv results/reference/claims_bundled.csv

.venv/installed: requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -r requirements.txt -e .
	touch $@

.venv/installed-dev: .venv/installed requirements-dev.txt
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -r requirements-dev.txt
	touch $@

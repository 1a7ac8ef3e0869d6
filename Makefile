# Choose another interpreter with: make PYTHON=python3.12
PYTHON ?= python3
BIN := .venv/bin
RECENT := -c 'import sys; sys.exit(sys.version_info < (3, 11))'

.PHONY: all originals archive test lint benchmark reference docs

all: .venv/installed
	$(BIN)/snakemake --cores all

# If some downloads fail, the run goes on with those that arrived.
originals: .venv/installed
	-$(BIN)/snakemake --cores 1 download
	$(BIN)/snakemake --cores all

archive: .venv/installed
	$(BIN)/snakemake --cores all archive

test: .venv/installed-dev
	$(BIN)/python -m pytest -n auto --dist loadfile --no-loadscope-reorder

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint
	$(BIN)/reuse lint --quiet

benchmark: .venv/installed-dev
	for name in replication dynamax_pass yields_macro hard_models ap; do \
	    $(BIN)/python benchmarks/$$name.py || exit; done

# Record the two runs that `verify` compares with: make reference ORIGINALS=DIR
reference: .venv/installed
	test -d "$(ORIGINALS)"
	$(BIN)/snakemake --cores all audit --config external="$(ORIGINALS)"
	for f in audit claims shares; do cp results/$$f.csv results/reference/$${f}_originals.csv; done
	mkdir -p results/no_external
	$(BIN)/snakemake --cores all audit --config external=results/no_external
	for f in audit claims shares; do cp results/$$f.csv results/reference/$${f}_bundled.csv; done

# The pages that are derived from the declarations. The picture needs Graphviz.
docs: .venv/installed
	$(BIN)/python scripts/list_exhibits.py > docs/exhibits.md
	$(BIN)/snakemake all download --rulegraph | dot -Tsvg -Grankdir=LR > docs/rules.svg

.venv/installed: requirements.txt pyproject.toml
	@$(PYTHON) $(RECENT) || { echo "Error: econrep needs Python 3.11 to 3.13, but $(PYTHON) is" \
	    "$$($(PYTHON) -V 2>&1). Name another, as in: make PYTHON=python3.12"; exit 1; } >&2
	@# An environment left by an older Python would break every later try.
	$(PYTHON) -m venv $$($(BIN)/python $(RECENT) 2>/dev/null || echo --clear) .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -r requirements.txt -e .
	touch $@

.venv/installed-dev: .venv/installed requirements-dev.txt
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -r requirements-dev.txt
	touch $@

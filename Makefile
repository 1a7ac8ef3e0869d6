# Choose another interpreter with: make PYTHON=python3.12
PYTHON ?= python3
BIN := .venv/bin
SUPPORTED := -c 'import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 13))'
PIP := -m pip install --quiet --disable-pip-version-check
LOWEST ?= .venv-lowest

# .venv is made anew if it was moved or copied here, or if its Python is unfit or not the one named.
USABLE := $(shell grep -qsF "$$(pwd -P)/.venv" $(BIN)/activate && $(BIN)/python $(SUPPORTED) 2>/dev/null \
    && { [ "$(origin PYTHON)" = file ] || [ "$$($(BIN)/python -V)" = "$$($(PYTHON) -V)" ]; } && echo yes)
ifndef USABLE
.PHONY: .venv/installed
endif

.PHONY: all originals archive test lint benchmark reference lowest docs supported

all: .venv/installed
	$(BIN)/snakemake --cores all

# If some downloads fail, the run goes on with those that arrived.
originals: .venv/installed
	-$(BIN)/snakemake --cores 1 download
	$(BIN)/snakemake --cores all

archive: .venv/installed
	$(BIN)/snakemake --cores all archive

# The real runs copy the source with its bytecode, or each would compile it again.
test: .venv/installed-dev
	$(BIN)/python -m compileall -q src
	$(BIN)/python -m pytest -n auto --dist loadfile --no-loadscope-reorder

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/python scripts/check_manual_types.py
	$(BIN)/lint-imports
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint
	$(BIN)/reuse lint --quiet

benchmark: .venv/installed-dev
	for name in replication dynamax_pass yields_macro hard_models ap; do \
	    $(BIN)/python benchmarks/$$name.py || exit; done

# Record the two runs that `verify` compares with, and the paper: make reference ORIGINALS=DIR
reference: TEXTS = studies=sargent,hansen_singleton,fair,chiba
reference: .venv/installed
	test -d "$(ORIGINALS)"
	$(BIN)/snakemake --cores all report report/replication.pdf --config external="$(ORIGINALS)" $(TEXTS)
	cp report/replication.pdf docs/replication.pdf
	for f in audit claims shares inputs; do cp results/$$f.csv results/reference/$${f}_originals.csv; done
	mkdir -p results/no_external
	$(BIN)/snakemake --cores all audit --config external=results/no_external $(TEXTS)
	for f in audit claims shares inputs; do cp results/$$f.csv results/reference/$${f}_bundled.csv; done

# All of the replication on the lowest versions that pyproject.toml allows, in a folder of its own.
# Those versions have wheels for Python 3.11. ORIGINALS=DIR runs it on the authors' files.
lowest: supported
	$(PYTHON) -m venv --clear "$(LOWEST)"
	"$(LOWEST)/bin/python" $(PIP) uv
	"$(LOWEST)/bin/uv" pip install --python "$(LOWEST)/bin/python" --resolution lowest-direct -r pyproject.toml
	"$(LOWEST)/bin/python" $(PIP) --no-deps .
	mkdir -p "$(LOWEST)/run/data/external"
	$(if $(ORIGINALS),cp -R "$(ORIGINALS)/." "$(LOWEST)/run/data/external")
	cd "$(LOWEST)/run" && ../bin/econrep all verify

# The pages that are derived from the declarations. The picture needs Graphviz.
docs: .venv/installed
	$(BIN)/python scripts/list_exhibits.py > docs/exhibits.md
	$(BIN)/snakemake sargent --rulegraph | dot -Tsvg -Grankdir=LR > docs/rules.svg

supported:
	@$(PYTHON) $(SUPPORTED) || { echo "Error: econrep needs Python 3.11 to 3.13, but $(PYTHON) is" \
	    "$$($(PYTHON) -V 2>&1). Name another, as in: make PYTHON=python3.12"; exit 1; } >&2

.venv/installed: requirements.txt pyproject.toml $(if $(USABLE),,supported)
	$(if $(USABLE),,$(PYTHON) -m venv --clear .venv)
	$(BIN)/python $(PIP) -r requirements.txt -e .
	touch $@

.venv/installed-dev: .venv/installed requirements-dev.txt
	$(BIN)/python $(PIP) -r requirements-dev.txt
	touch $@

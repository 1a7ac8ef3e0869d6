import json
import os
import shutil
import sys
from pathlib import Path

ROOT = Path(workflow.basedir)
if (ROOT / "src").is_dir():  # A checkout runs its own source, installed or not.
    sys.path.insert(0, str(ROOT / "src"))
    os.environ["PYTHONPATH"] = os.pathsep.join(
        filter(None, [sys.path[0], os.environ.get("PYTHONPATH")])
    )

from econrep.catalogue import about_files, read_parts
from econrep.errors import EconrepError
from econrep.pipeline.imports import source_files
from econrep.pipeline.job import ENVIRONMENT
from econrep.pipeline.record import fingerprint, versions
from econrep.pipeline.settings import validated


def or_exit(function, *arguments):
    """A user's mistake ends the run with one line, not a traceback."""
    try:
        return function(*arguments)
    except (EconrepError, OSError) as error:
        sys.exit(f"Error: {error}")


config.update(or_exit(validated, config, ROOT / "workflow/config.schema.yaml"))
os.environ.update(ENVIRONMENT)

ABOUT = about_files()
PARTS = read_parts(ABOUT)
TABLES = {name: title for part in PARTS for name, title in part.tables.items()}
FIGURES = [name for part in PARTS for name in part.figures]
PUBLISHED = sorted((ROOT / "data/published").glob("*.csv"))

# Snakemake limits each job's BLAS threads to its `threads`. The runtime is in minutes.
JOB = (
    "{sys.executable:q} -P -m econrep.pipeline.job"
    " {params.function:q} {params.settings:q} {params.inputs:q} {output:q} 2> {log:q}"
)
SMALL = {"mem_mb": 1000, "runtime": 10}


def cache(name):
    return f"results/cache/{name}.pkl"


def figure(name):
    return [f"results/figures/{name}.{suffix}" for suffix in ("pdf", "svg")]


def published(*names):
    return [ROOT / f"data/published/{name}.csv" for name in names]


def code(*modules):
    """As a rule's input, this makes an edit to anything that the modules import rerun it."""
    return source_files("econrep.pipeline.job", *(f"econrep.{module}" for module in modules))


def named_inputs(wildcards, input):
    """Named inputs are the function's arguments. Unnamed ones only trigger reruns."""
    return json.dumps(dict(input.items()))


def call(function, **settings):
    """The `params` of a job. A setting may be a function of the wildcards."""

    def as_json(wildcards):
        return json.dumps({k: v(wildcards) if callable(v) else v for k, v in settings.items()})

    return {
        "function": function if callable(function) else f"econrep.{function}",
        "settings": as_json,
        "inputs": named_inputs,
        "versions": json.dumps(versions()),
    }

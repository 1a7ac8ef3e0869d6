# Snakemake answers two slips on the command line with a traceback before it reads the Snakefile.
# This profile is the only file of ours that it has read by then.
__use_yte__: true
__definitions__:
  - from importlib import import_module, util
  - util.find_spec("econrep") and import_module("econrep.cli").check_arguments()

# Redo what a killed run left unfinished.
rerun-incomplete: true
# Content decides what is stale (src/econrep/pipeline/freshness.py), not Snakemake's hidden records.
rerun-triggers: mtime
# A rule hands its job to a warm worker, so it needs no process of its own.
force-use-threads: true
# The default scheduler solves an integer program for every job, which costs more than it saves.
scheduler: greedy

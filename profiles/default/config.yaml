# Snakemake answers two slips on the command line with a traceback before it reads the Snakefile.
# This profile is the only file of ours that it has read by then.
__use_yte__: true
__definitions__:
  - |
    import itertools, os, sys
    for position, flag in enumerate(sys.argv, 1):
        for word in itertools.takewhile(lambda w: not w.startswith("-"), sys.argv[position:]):
            if flag in ("--config", "-C") and "=" not in word:
                sys.exit(f"Error: {flag} takes key=value, not {word!r}; put targets before it")
            if flag in ("--configfile", "--configfiles") and not os.path.isfile(word):
                sys.exit(f"Error: {flag}: there is no file {word!r}; put targets before it")

# Redo what a killed run left unfinished.
rerun-incomplete: true
# Content decides what is stale (src/econrep/pipeline/freshness.py), not Snakemake's hidden records.
rerun-triggers: mtime
# A rule hands its job to a warm worker, so it needs no process of its own.
force-use-threads: true
# The default scheduler solves an integer program for every job, which costs more than it saves.
scheduler: greedy

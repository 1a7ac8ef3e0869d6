"""What the Snakemake rules need: config, code dependencies, the job runner, progress."""

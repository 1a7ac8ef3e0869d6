# Needs the `slurm` extra. Add your site's account and partition on the command line:
#   --default-resources slurm_account=NAME slurm_partition=NAME
executor: slurm
jobs: 64
latency-wait: 60

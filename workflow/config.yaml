# Override with --config key=value, or --configfile FILE. docs/usage.md explains each key.
external: data/external
seed: 1
replications: 1000

sargent_start: 1953Q1
sargent_end: 1971Q4
sargent_lags: 4

hs_start: 1959-02
hs_end: 1978-12
hs_lags: null
hs_gmm: two_step
hs_var_lags: 6

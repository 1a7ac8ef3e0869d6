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
hs_centered: false

fair_start: 1954Q1
fair_end: 1993Q2

chiba_3_start: 1941-04
chiba_3_end: 2000-06
chiba_4_start: 1970-01
chiba_4_end: 2000-12

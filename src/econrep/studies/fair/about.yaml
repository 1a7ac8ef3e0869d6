order: 3
study: fair
text: Fair (1994)
title: "Fair (1994), chapter 4: estimating and testing single equations"
citation: >-
  Fair, R. C. (1994). *Testing Macroeconometric Models*, chapter 4. Harvard University Press.
question: >-
  How should one equation of a large macroeconomic model be estimated and tested? Fair's chapter is
  a manual: estimate by two-stage least squares, then test for missing lags, for leads that would
  reveal forward-looking behaviour, and for breaks. It prints only one table. So we also hold our
  code to six equations in Fair (2018), which applies the same methods, and we try his advice on six
  equations of our own for US spending and interest rates.
model:
  - With errors $u$ and first-stage regressors $Z$, two-stage least squares and the test of an addition are
  - $$\min_{\alpha} S = u^{\prime} Z (Z^{\prime} Z)^{-1} Z^{\prime} u, \qquad \chi^2 = (S^{**} - S^{*}) / \sigma^2,$$
  - >-
    where $S^{**}$ and $S^{*}$ are the minima before and after the addition. Hansen's estimator puts
    a matrix $M$ in place of $Z^{\prime} Z$ when leads make the errors a moving average. For a break at one of
    $N$ dates, Andrews and Ploberger's statistic is
  - $$AP = \log \left( \frac{1}{N} \sum_{i=1}^{N} e^{\chi_i^2 / 2} \right).$$
  - >-
    Three slips in the text do not affect the table. The coefficients of AG1 to AG3 are the groups'
    own, not differences from the first group's; the right side of (4.15) should be $E(v_t v_s)$; and a
    lead of $j$ gives a moving average of order $j - 1$ only if period $t$ is already known.
data: >-
  Table 4.1 needs none. Our equations use public quarterly series for 1954 to 1993, and on to
  2019. Fair's equations
  of 2018 need his data file, for which nothing can stand in.
references:
  - >-
    Andrews, D. W. K. and R. C. Fair (1988). Inference in nonlinear econometric models with
    structural change. *Review of Economic Studies* 55, 615-640.
  - >-
    Andrews, D. W. K. and W. Ploberger (1994). Optimal tests when a nuisance parameter is present
    only under the alternative. *Econometrica* 62, 1383-1414.
steps:
  fair_estimates:
    code: tables.estimate_us
    with: {equations: us_equations.yaml, data: us_quarterly, ages: age_shares,
      start: fair_start, end: fair_end}
  fair_later_estimates:
    code: later.estimate_later
    with: {equations: us_equations.yaml, data: us_quarterly, ages: age_shares}
tables:
  fair_4_1:
    title: "Table 4.1: critical values of the AP statistic"
    code: critical_values
    with: {seed: seed}
  fair_lambda:
    title: Critical values for other windows
    code: critical_values
    with: {seed: seed}
  fair_2018:
    title: Six equations of Fair's US model of 2018
    code: tables
    with: {equations: us_model_2018.yaml, data: fair_model, seed: seed}
    printed_in: Fair's book of 2018
  fair_causes:
    title: The tests of 2018 that differ, and what gives them
    code: from_print
    with: {equations: us_model_2018.yaml, data: fair_model, table: fair_2018,
      published: [fair_2018.csv]}
  fair_us:
    title: Six equations of our own, with every test
    code: tables
    with: {estimated: fair_estimates, seed: seed}
  fair_weights:
    title: The two forms of Hansen's weighting matrix
    code: practice
    with: {estimated: fair_estimates}
  fair_iteration:
    title: The iteration over rho against the global minimum
    code: practice
    with: {estimated: fair_estimates}
  fair_later:
    title: Our equations on later data, and their stability across 1993Q2
    code: later
    with: {later: fair_later_estimates, seed: seed}
  fair_user:
    title: Your equations
    code: tables
    with: {equations: external/equations, data: external/data, seed: seed, ages: age_shares}
figures:
  fair_fig_print:
    title: Fair's printed numbers against ours
    code: from_print.fair_fig_print
    with: {critical: fair_4_1, tests: fair_2018, causes: fair_causes,
      published: [fair_4_1.csv, fair_2018.csv]}
  fair_fig_later:
    title: The test for a break at each date; the band is where a date known in advance passes at 5%
    code: figures
    with: {later: fair_later_estimates}
  fair_fig_breaks:
    title: The break statistic by date in our equations; the band is where a known date passes at 5%
    code: figures
    with: {estimated: fair_estimates}
  fair_fig_ages:
    title: Implied coefficients by age in our equations, with two standard errors
    code: figures
    with: {estimated: fair_estimates}

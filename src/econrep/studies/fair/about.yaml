order: 3
study: fair
text: Fair (1994)
title: "Fair (1994), chapter 4: estimating and testing single equations"
citation: Ray C. Fair, Testing Macroeconometric Models, chapter 4. Harvard University Press, 1994.
question: >-
  How should one equation of a large macroeconomic model be estimated and tested? The chapter sets out
  methods and prints one table. We rebuild that table, hold the methods to Fair's own later output,
  and apply them to six equations of our own.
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
  Table 4.1 needs none. Our equations use public quarterly series for 1954 to 1993. Fair's equations
  of 2018 need his data file, for which nothing can stand in.
tables:
  fair_4_1: "Table 4.1: critical values of the AP statistic"
  fair_lambda: Critical values for other windows
  fair_2018: Six equations of Fair's US model of 2018
  fair_us: Six equations of our own, with every test
  fair_weights: The two forms of Hansen's weighting matrix
figures:
  fair_fig_breaks: The break statistic by date in our equations, and its 5% critical value for a known date
  fair_fig_ages: Implied coefficients by age in our equations, with two standard errors

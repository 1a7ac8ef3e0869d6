order: 1
study: sargent
text: Sargent (1978)
title: "Sargent (1978): the term structure under rational expectations"
citation: >-
  Sargent, T. J. (1978). *A Note on Maximum Likelihood Estimation of the Rational Expectations Model
  of the Term Structure*. Staff Report 26, Federal Reserve Bank of Minneapolis.
question: >-
  Is the five-year interest rate the average of the Treasury bill rates that investors expect over
  those five years? If it is, and they forecast rationally, then the way the long rate responds to
  the past is fixed by the way the bill rate does. Sargent imposes that restriction on a vector
  autoregression in the changes of both rates, estimates it by maximum likelihood on 1953 to 1971,
  and does not reject it.
model:
  - >-
    Stack four lags of the changes in both rates in $x_t$, and let $c$ and $d$ pick out the current
    change in the short and the long rate. The autoregression, and the theory for $n = 20$ quarters, are
  - $$x_t = A x_{t-1} + a_t, \qquad d A = \frac{1}{n} c (A + A^2 + \cdots + A^n).$$
  - >-
    The short rate's coefficients are $\alpha$ and $\beta$, the long rate's $\gamma$ and $\delta$.
    Maximum likelihood minimises the determinant of the residual covariance $V$ under the restriction.
data: >-
  The paper uses quarterly rates from Salomon Brothers, which are not publicly available. Our
  stand-ins take public bill and five-year rates, timed as the paper's footnote 9 describes.
references:
  - >-
    Campbell, J. Y. and R. J. Shiller (1991). Yield spreads and interest rate movements: a bird's
    eye view. *Review of Economic Studies* 58, 495-514.
  - >-
    Modigliani, F. and R. Sutch (1966). Innovations in interest rate policy. *American Economic
    Review*, Papers and Proceedings, May.
steps:
  sargent_paper_rates: {code: fits, with: {data: term_rates, stand_ins: term_rate_stand_ins}}
  sargent_windows: {code: later, with: {data: later_term_rates}}
tables:
  sargent_1:
    title: "Table 1: estimates with lags of both rates"
    code: tables
    with: {data: term_rates, start: sargent_start, end: sargent_end, lags: sargent_lags}
  sargent_2:
    title: "Table 2: estimates with lags of the short rate alone"
    code: tables
    with: {data: term_rates, start: sargent_start, end: sargent_end, lags: sargent_lags}
  sargent_lr:
    title: The two tests in the prose
    code: tables
    with: {data: term_rates, start: sargent_start, end: sargent_end, lags: sargent_lags}
  sargent_stand_ins:
    title: Sargent's four tests on each stand-in for his rates
    code: from_print
    with:
      stand_ins: term_rate_stand_ins
      scored: sargent_1
      published: [sargent_1.csv, sargent_2.csv, sargent_lr.csv]
  sargent_moments:
    title: The estimates again, from the paper's own moments
    code: from_print
    with: {data: sargent_paper_rates, published: [sargent_1.csv, sargent_2.csv, sargent_lr.csv]}
  sargent_noise:
    title: The estimates under measurement error
    code: sensitivity
    with: {data: sargent_paper_rates, seed: seed}
    in_report: false
  sargent_modern:
    title: The spread, discounted weights and a longer sample
    code: sensitivity
    with: {data: sargent_paper_rates}
  sargent_later:
    title: Sargent's tests on later data
    code: later
    with: {data: later_term_rates, windows: sargent_windows}
figures:
  sargent_fig_moments:
    title: Sargent's printed numbers against ours, from our rates and from the moments of his data
    code: figures
    with: {table: sargent_moments}
  sargent_fig_later:
    title: Two of Sargent's tests on rolling windows as long as his sample
    code: figures
    with: {windows: sargent_windows}

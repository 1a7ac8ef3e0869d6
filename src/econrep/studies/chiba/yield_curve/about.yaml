order: 6
study: chiba
text: Chiba's thesis
title: "Chiba, chapter 4: the yield curve and the macroeconomy"
citation: >-
  Chiba, M. (n.d.). *Specification Testing in State-Space Models and Its Applications to Financial
  Data*. Thesis, International Graduate School of Social Science, Yokohama National University.
question: >-
  Does the economy move the yield curve, does the curve move the economy, or both? Following Diebold
  and Li (2006), Chiba summarises Treasury yields for 1970 to 2000 by three factors: a level, a
  slope and a curvature. He joins them to capacity utilisation, the federal funds rate and inflation
  in a vector autoregression, tests four hypotheses that cut the links among the six, and concludes
  that influence runs both ways.
model:
  - The yield at maturity $\tau$ depends on a level, a slope and a curvature,
  - $$y_t(\tau) = L_t + S_t \frac{1 - e^{-\lambda \tau}}{\lambda \tau} + C_t \left( \frac{1 - e^{-\lambda \tau}}{\lambda \tau} - e^{-\lambda \tau} \right) + u_t(\tau).$$
  - >-
    These three, capacity utilisation (CU), the funds rate (FFR) and inflation (INFR) follow a VAR(1)
    with matrix $\Gamma$ and shock covariance $\Omega$. Each null sets blocks of the two matrices to zero.
  - >-
    The text estimates everything jointly with the variance of $u$ fixed at one, far above the yields'
    pricing errors. The author reading takes two steps: factors from the yields alone, then least
    squares. The modern reading estimates the variances, as Diebold, Rudebusch and Aruoba (2006) do.
data: Seventeen zero-coupon Treasury yields and three series from the Federal Reserve, monthly from 1970 to 2000.
references:
  - >-
    Cohen, J. (1988). *Statistical Power Analysis for the Behavioral Sciences*, 2nd edition.
    Erlbaum.
  - >-
    Diebold, F. X., G. D. Rudebusch and S. B. Aruoba (2006). The macroeconomy and the yield curve: a
    dynamic latent factor approach. *Journal of Econometrics* 131, 309-338.
  - >-
    White, H. (1982). Maximum likelihood estimation of misspecified models. *Econometrica* 50, 1-25.
steps:
  yield_curve_inputs:
    code: series.prepare
    with: {yields: yields, macro: yield_macro, start: chiba_4_start, end: chiba_4_end}
  yield_curve/variants: {code: readings.two_steps, with: {inputs: yield_curve_inputs}}
  yield_curve/author: {code: readings.author, with: {variants: yield_curve/variants}}
  yield_curve/text: {code: readings.text, with: {inputs: yield_curve_inputs}}
  yield_curve/modern: {code: readings.modern, with: {inputs: yield_curve_inputs}}
  yield_curve/rolling: {code: directions.rolling_tests, with: {yields: yields, macro: yield_macro}}
  yield_curve/comparison:
    code: from_print.compare
    with:
      inputs: yield_curve_inputs
      variants: yield_curve/variants
      published: [chiba_4_1.csv, chiba_4_2.csv, chiba_4_3.csv, chiba_4_4.csv, chiba_4_5.csv, chiba_4_6.csv, chiba_4_7.csv]
tables:
  chiba_4_1: {title: "Table 4.1: the yields", code: tables, with: {inputs: yield_curve_inputs}}
  chiba_4_2:
    title: "Table 4.2: the factors and the macroeconomic series"
    code: tables
    with: &all_readings
      inputs: yield_curve_inputs
      fits: [yield_curve/author, yield_curve/text, yield_curve/modern]
  chiba_4_3:
    title: "Table 4.3: their autocorrelations"
    code: tables
    with: *all_readings
  chiba_4_4:
    title: "Table 4.4: their correlations"
    code: tables
    with: *all_readings
  chiba_4_5:
    title: "Table 4.5: the transition matrix under each null"
    code: tables
    with: *all_readings
  chiba_4_6:
    title: "Table 4.6: the shocks' covariance matrix under each null"
    code: tables
    with: *all_readings
  chiba_4_7:
    title: "Table 4.7: tests of the four nulls"
    code: tables
    with: *all_readings
  chiba_4_recipe:
    title: "Which factors give the printed tables"
    code: from_print
    with: {comparison: yield_curve/comparison}
  chiba_4_aligned:
    title: "The tests with the dates aligned, and on other factors"
    code: directions
    with: {inputs: yield_curve_inputs, variants: yield_curve/variants, sound: yield_curve/modern}
  chiba_4_later:
    title: "The links between the curve and the economy, on later data"
    code: directions
    with: {yields: yields, macro: yield_macro, inputs: yield_curve_inputs, sound: yield_curve/modern}
figures:
  chiba_fig_4_1:
    title: "Figure 4.1: the yield curves"
    code: figures
    with: {inputs: yield_curve_inputs}
  chiba_fig_4_2:
    title: "Figure 4.2: the factors and the macroeconomic series"
    code: figures
    with: {inputs: yield_curve_inputs, author: yield_curve/author}
  chiba_fig_4_3:
    title: "Figure 4.3: their autocorrelations"
    code: figures
    with: {inputs: yield_curve_inputs, author: yield_curve/author}
  chiba_fig_4_recipe:
    title: Chiba's Tables 4.2 to 4.7 against ours, with the usual factors and with the recovered recipe
    code: figures
    with: {comparison: yield_curve/comparison}
  chiba_fig_4_later:
    title: "The two directions through time: tests on the lags of least-squares factors"
    code: figures
    with: {rolling: yield_curve/rolling}

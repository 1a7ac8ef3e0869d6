order: 6
study: chiba
text: Chiba's thesis
title: "Chiba, chapter 4: the yield curve and the macroeconomy"
citation: >-
  Masaru Chiba, Specification Testing in State-Space Models and Its Applications to Financial Data.
  Thesis, Yokohama National University, chapter 4.
question: Does the economy move the yield curve, does the curve move the economy, or both?
model:
  - The yield at maturity $\tau$ depends on a level, a slope and a curvature,
  - $$y_t(\tau) = L_t + S_t \frac{1 - e^{-\lambda \tau}}{\lambda \tau} + C_t \left( \frac{1 - e^{-\lambda \tau}}{\lambda \tau} - e^{-\lambda \tau} \right) + u_t(\tau).$$
  - >-
    These three, capacity utilisation (CU), the funds rate (FFR) and inflation (INFR) follow a VAR(1)
    with matrix $\Gamma$ and shock covariance $\Omega$. Each null sets blocks of the two matrices to zero.
  - >-
    The text fixes the variance of $u$ at one, far above the yields' actual pricing errors. The printed
    panels repeat each other's rows as least squares would, so the author reading is least squares on
    fixed factors; the author's own factors are unknown. The modern reading estimates the variances,
    as Diebold, Rudebusch and Aruoba (2006) do.
data: Seventeen zero-coupon Treasury yields and three series from the Federal Reserve, monthly from 1970 to 2000.
steps:
  yield_curve_inputs:
    code: series.prepare
    with: {yields: yields, macro: yield_macro}
  yield_curve/author:
    code: fits.estimate
    with: {inputs: yield_curve_inputs, reading: {value: author}}
  yield_curve/text:
    code: fits.estimate
    with: {inputs: yield_curve_inputs, reading: {value: text}}
  yield_curve/modern:
    code: fits.estimate
    with: {inputs: yield_curve_inputs, reading: {value: modern}}
tables:
  chiba_4_1:
    title: "Table 4.1: the yields"
    code: tables
    with: {inputs: yield_curve_inputs}
  chiba_4_2:
    title: "Table 4.2: the factors and the macroeconomic series"
    code: tables
    with: {inputs: yield_curve_inputs, fits: [yield_curve/author, yield_curve/text, yield_curve/modern]}
  chiba_4_3:
    title: "Table 4.3: their autocorrelations"
    code: tables
    with: {inputs: yield_curve_inputs, fits: [yield_curve/author, yield_curve/text, yield_curve/modern]}
  chiba_4_4:
    title: "Table 4.4: their correlations"
    code: tables
    with: {inputs: yield_curve_inputs, fits: [yield_curve/author, yield_curve/text, yield_curve/modern]}
  chiba_4_5:
    title: "Table 4.5: the transition matrix under each null"
    code: tables
    with: {inputs: yield_curve_inputs, fits: [yield_curve/author, yield_curve/text, yield_curve/modern]}
  chiba_4_6:
    title: "Table 4.6: the shocks' covariance matrix under each null"
    code: tables
    with: {inputs: yield_curve_inputs, fits: [yield_curve/author, yield_curve/text, yield_curve/modern]}
  chiba_4_7:
    title: "Table 4.7: tests of the four nulls"
    code: tables
    with: {inputs: yield_curve_inputs, fits: [yield_curve/author, yield_curve/text, yield_curve/modern]}
figures:
  chiba_fig_4_1:
    title: "Figure 4.1: the yield curves"
    code: figures
    with: {inputs: yield_curve_inputs}
  chiba_fig_4_2:
    title: "Figure 4.2: the factors and the macroeconomic series"
    code: figures
    with: {inputs: yield_curve_inputs}
  chiba_fig_4_3:
    title: "Figure 4.3: their autocorrelations"
    code: figures
    with: {inputs: yield_curve_inputs}

order: 5
study: chiba
text: Chiba's thesis
title: "Chiba, chapter 3: arbitrage pricing with a latent factor"
citation: >-
  Masaru Chiba, Specification Testing in State-Space Models and Its Applications to Financial Data.
  Thesis, Yokohama National University, chapter 3.
question: >-
  Which macroeconomic risks are priced in stock returns once a common latent factor is allowed for?
model:
  - Six excess returns depend on five observed factors $x_t$ and one latent autoregressive factor $f_t$,
  - $$R_t = \lambda p_0 + \Phi p + \lambda f_t + \Phi x_t + u_t.$$
  - >-
    The premia $p_0$ and $p$ are as many as the intercepts, and solve a nearly singular system. The
    factors are monthly and yearly growth of production (MP, YP), the term spread (UTS), unexpected
    inflation (UI) and the change in expected inflation (DEI).
  - >-
    The author reading builds them as the printed statistics show they were built: production lagged
    rather than led, a spread of yields rather than of returns, and twelve-month inflation. Its filter
    for expected inflation was fitted to the print, so those statistics count as calibrated.
data: >-
  Kenneth French's six portfolios sorted by size and book-to-market, and series from the Federal
  Reserve, April 1941 to June 2000. We keep the thesis's labels, in which V is in fact growth and G
  value. The third period of Table 3.9, printed as B, is called C here.
tables:
  chiba_3_2: "Table 3.2: the portfolios and the factors"
  chiba_3_3: "Table 3.3: correlations of the factors"
  chiba_3_4: "Table 3.4: autocorrelations of the factors"
  chiba_3_5: "Table 3.5: expected excess returns, 1941 to 2000"
  chiba_3_6: "Table 3.6: expected excess returns, 1941 to 1960"
  chiba_3_7: "Table 3.7: expected excess returns, 1961 to 1980"
  chiba_3_8: "Table 3.8: expected excess returns, 1980 to 2000"
  chiba_3_9: "Table 3.9: tests for omitted factors"
  chiba_3_likelihood: The likelihood of the printed estimates
figures:
  chiba_fig_3_1: "Figure 3.1: the portfolios' returns, with fitted normal densities"
  chiba_fig_3_2: "Figure 3.2: the macroeconomic factors"
  chiba_fig_3_3: "Figure 3.3: autocorrelations of the factors"

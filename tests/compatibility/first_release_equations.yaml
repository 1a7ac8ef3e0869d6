variables:
  M: log(impgsc1)
  Y: log(gdpc1)
  X: log(expgsc1)
  P: log(impgs / impgsc1 / (gdp / gdpc1))

equations:
  imports:
    title: Import demand
    left: M
    regressors: [1, M(-1), Y, P]
    first_stage: [1, M(-1), Y(-1), P(-1), Y(-2), P(-2), log(gcec1), X(-1)]
    sample: [1960Q1, 2019Q4]
    tests:
      leads: [Y]
      additions:
        Exports: {add: [X(-1)]}
      breaks: [1984Q1]

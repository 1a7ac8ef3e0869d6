# Our own six equations in the manner of Fair's US model, over the chapter's sample.
variables:
  DEFLATE: pcectpi * cnp16ov
  CS: log(pcesv / DEFLATE)
  CN: log(pcnd / DEFLATE)
  CD: log(pcdg / DEFLATE)
  IH: log(prfi / DEFLATE)
  IM: log(impgsc1 / cnp16ov)
  YD: log(dpic96 / cnp16ov)
  Y: log(gdpc1 / cnp16ov)
  GOV: log(gcec1 / cnp16ov)
  EX: log(expgsc1 / cnp16ov)
  RELPRICE: log(gdp / gdpc1 / (impgs / impgsc1))
  INFL: 400 * diff(log(pcectpi))
  MONEY: 400 * diff(log(m1))
  MONEY7982: between("1979Q4", "1982Q3") * MONEY(-1)
  RS: tb3ms
  RB: gs10
  UR: unrate
  SPREAD: cp6 - tb6ms

equations:
  services:
    title: Services
    left: CS
    regressors: [1, AG1, AG2, AG3, CS(-1), YD, RS]
    first_stage: [1, AG1, AG2, AG3, CS(-1), YD(-1), GOV(-1), EX(-1), INFL(-1), UR(-1), MONEY(-1),
      RS(-1), RB(-1)]
    sample: [1954Q1, 1993Q2]
    tests:
      lags: [CS(-2), YD(-1), RS(-1)]
      leads: [YD]
      additions: &spending
        Spread: &spread {add: [SPREAD(-1)], sample: [1959Q3, 1993Q2]}
        AGE: {drop: [AG1, AG2, AG3], add: [AG1, AG2, AG3]}
        AGE, quadratic: {drop: [AG1, AG2, AG3], add: [AGE1, AGE2]}
      breaks: [1974Q1]
      windows: [[1970Q1, 1979Q4]]
  nondurables:
    title: Nondurables
    left: CN
    regressors: [1, AG1, AG2, AG3, CN(-1), YD, RB]
    first_stage: [1, AG1, AG2, AG3, CN(-1), YD(-1), GOV(-1), EX(-1), INFL(-1), UR(-1), MONEY(-1),
      RS(-1), RB(-1)]
    sample: [1954Q1, 1993Q2]
    tests:
      lags: [CN(-2), YD(-1), RB(-1)]
      leads: [YD]
      additions: *spending
      breaks: [1974Q1]
      windows: [[1970Q1, 1979Q4]]
  durables:
    title: Durables
    left: CD
    regressors: [1, AG1, AG2, AG3, CD(-1), YD, RB]
    first_stage: [1, AG1, AG2, AG3, CD(-1), YD(-1), GOV(-1), EX(-1), INFL(-1), UR(-1), MONEY(-1),
      RS(-1), RB(-1)]
    sample: [1954Q1, 1993Q2]
    tests:
      lags: [CD(-2), YD(-1), RB(-1)]
      leads: [YD]
      additions: *spending
      breaks: [1974Q1]
      windows: [[1970Q1, 1979Q4]]
  housing:
    title: Housing
    left: IH
    regressors: [1, AG1, AG2, AG3, IH(-1), YD, RB(-1)]
    first_stage: [1, AG1, AG2, AG3, IH(-1), IH(-2), YD(-1), RB(-2), GOV(-1), EX(-1), INFL(-1),
      UR(-1), MONEY(-1), RS(-1), RB(-1)]
    ar_order: 1
    sample: [1954Q1, 1993Q2]
    tests:
      lags: [IH(-2), YD(-1), RB(-2)]
      leads: [YD]
      additions: *spending
      breaks: [1974Q1]
      windows: [[1970Q1, 1979Q4]]
  imports:
    title: Imports
    left: IM
    regressors: [1, IM(-1), Y, RELPRICE]
    first_stage: [1, IM(-1), Y(-1), RELPRICE(-1), GOV(-1), EX(-1), INFL(-1), UR(-1), MONEY(-1),
      RS(-1), RB(-1)]
    sample: [1954Q1, 1993Q2]
    tests:
      lags: [IM(-2), Y(-1), RELPRICE(-1)]
      leads: [Y]
      additions: {Spread: *spread}
      breaks: [1974Q1]
      windows: [[1970Q1, 1979Q4]]
  bill_rate:
    title: Bill rate
    left: RS
    regressors: [1, RS(-1), INFL, UR, diff(UR), MONEY(-1), MONEY7982, diff(RS(-1)), diff(RS(-2))]
    first_stage: [1, diff(UR(-1)), MONEY7982, diff(RS(-1)), diff(RS(-2)), INFL(-2), Y(-1),
      diff(Y(-1)), GOV(-1), EX(-1), INFL(-1), UR(-1), MONEY(-1), RS(-1), RB(-1)]
    sample: [1954Q1, 1993Q2]
    tests:
      lags: [RS(-4), INFL(-1), UR(-2), MONEY(-2)]
      leads: [INFL]
      additions: {Spread: *spread}
      breaks: [1974Q1]
      windows: [[1970Q1, 1979Q4]]

# A description completes the sentence "... must be".
$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
properties:
  external: {type: string, minLength: 1, description: the path of a folder}
  seed: {type: integer, minimum: 0, description: "a whole number, 0 or more"}
  replications:
    {type: integer, minimum: 10, maximum: 100000, description: a whole number from 10 to 100000}
  sargent_start: &quarter
    {type: string, pattern: "^(1[89]|2[01])[0-9]{2}Q[1-4]$", description: a quarter such as 1953Q1}
  sargent_end: *quarter
  sargent_lags: &order
    {type: integer, minimum: 1, maximum: 24, description: a whole number from 1 to 24}
  hs_start: &month
    type: string
    pattern: "^(1[89]|2[01])[0-9]{2}-(0[1-9]|1[0-2])$"
    description: a month such as 1959-02
  hs_end: *month
  hs_lags:
    type: [array, "null"]
    items: *order
    minItems: 1
    uniqueItems: true
    description: different whole numbers from 1 to 24, such as [1,2,4]
  hs_gmm: {enum: [two_step, iterated, continuous], description: "two_step, iterated or continuous"}
  hs_var_lags: *order
  hs_centered: {type: boolean, description: true or false}
  fair_start: *quarter
  fair_end: *quarter
  chiba_3_start: *month
  chiba_3_end: *month
  chiba_4_start: *month
  chiba_4_end: *month

description: The hybrid analysis, an extension of the paper's method.
type: object
additionalProperties: false
properties:
  lags: {type: integer, minimum: 0, maximum: 100}
  drift_period: {type: [number, "null"], exclusiveMinimum: 0}
  drift_seconds: {type: [number, "null"], exclusiveMinimum: 0}
  chains: {type: integer, minimum: 1, maximum: 1000}
  iterations: {type: [integer, "null"], minimum: 1, maximum: 100000000}
  burn_in: {type: integer, minimum: 0}
  max_iterations: {type: integer, minimum: 1, maximum: 100000000}
  threshold: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
  test_change: {type: boolean}
  surrogates: {type: integer, minimum: 1, maximum: 10000}
  seed: {type: integer, minimum: 0}

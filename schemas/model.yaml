description: The models to compare, and their priors.
type: object
additionalProperties: false
properties:
  lags: {type: integer, minimum: 1, maximum: 100}
  configs:
    type: array
    items: {enum: [static, response, predictor, temporal]}
    minItems: 1
    uniqueItems: true
  ranks:
    type: array
    items: {type: integer, minimum: 1, maximum: 1000}
    minItems: 1
    uniqueItems: true
  sigma2: {type: number, exclusiveMinimum: 0}
  nu: {type: [number, "null"], exclusiveMinimum: 0}
  omega_scale: {type: number, exclusiveMinimum: 0}
  q_shape: {type: number, exclusiveMinimum: 0}
  q_scale: {type: number, exclusiveMinimum: 0}
  own_lags: {type: boolean}

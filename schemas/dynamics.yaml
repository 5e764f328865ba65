description: Paths, loadings, forecasts, responses and spillovers of the paper's selected model.
type: object
additionalProperties: false
properties:
  level: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
  senders: {type: array, items: {type: string}, uniqueItems: true}
  receivers: {type: array, items: {type: string}, uniqueItems: true}
  forecast_steps: {type: integer, minimum: 1, maximum: 1000}
  steps: {type: integer, minimum: 1, maximum: 1000}
  times: {type: array, items: {type: [integer, string]}, maxItems: 100, uniqueItems: true}
  horizon: {type: integer, minimum: 1, maximum: 1000}
  order: {type: [array, "null"], items: {type: string}, minItems: 2, uniqueItems: true}
  lags: {type: array, items: {type: integer, minimum: 1, maximum: 100}, minItems: 2, uniqueItems: true}

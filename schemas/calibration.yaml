description: The Granger rules on synthetic data whose connections are known.
type: object
additionalProperties: false
properties:
  dataset: {type: [string, "null"]}
  config: {enum: [static, response, predictor, temporal]}
  rank: {type: integer, minimum: 1, maximum: 1000}
  replicates: {type: integer, minimum: 2, maximum: 10000}
  chains: {type: integer, minimum: 1, maximum: 1000}

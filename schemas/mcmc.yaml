description: The chains of each model.
type: object
additionalProperties: false
properties:
  chains: {type: integer, minimum: 1, maximum: 1000}
  iterations: {type: integer, minimum: 2, maximum: 100000000}
  burn_in: {type: integer, minimum: 0}
  scheme: {enum: [fast, plain]}
  seed: {type: integer, minimum: 0}

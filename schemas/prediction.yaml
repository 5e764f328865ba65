description: Held-out prediction.
type: object
additionalProperties: false
properties:
  train_fraction: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
  chains: {type: integer, minimum: 1, maximum: 1000}

description: Granger networks of the selected model, or of a fixed one.
type: object
additionalProperties: false
properties:
  delta: {type: number, exclusiveMinimum: 0}
  stored_deltas:
    type: array
    items: {type: number, exclusiveMinimum: 0}
    minItems: 1
    maxItems: 10
    uniqueItems: true
  threshold: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
  fdr: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
  times:
    type: array
    items: {type: integer, minimum: 1}
    minItems: 1
    maxItems: 12
    uniqueItems: true
  top: {type: integer, minimum: 1}
  draws: {type: integer, minimum: 2}
  model:
    type: [object, "null"]
    additionalProperties: false
    required: [config, rank]
    properties:
      config: {enum: [static, response, predictor, temporal]}
      rank: {type: integer, minimum: 1, maximum: 1000}

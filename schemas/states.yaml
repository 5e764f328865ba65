description: The patterns of connection that recur across a study.
type: object
additionalProperties: false
properties:
  count: {type: [integer, "null"], minimum: 1, maximum: 100}

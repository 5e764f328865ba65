description: The networks' model refitted in reverse, from a later start and with a wider first state.
type: object
additionalProperties: false
properties:
  skip: {type: [integer, "null"], minimum: 1}
  widening: {type: number, exclusiveMinimum: 1, maximum: 1000000}

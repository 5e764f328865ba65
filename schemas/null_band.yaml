description: The selected model refitted to surrogates with no influence between series.
type: object
additionalProperties: false
properties:
  surrogates: {type: integer, minimum: 2, maximum: 10000}
  chains: {type: [integer, "null"], minimum: 1, maximum: 1000}

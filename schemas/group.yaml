description: Tests across subjects.
type: object
additionalProperties: false
properties:
  participants: {type: [string, "null"], minLength: 1}
  by: &columns
    type: array
    items: {type: string, minLength: 1}
    uniqueItems: true
  adjust: *columns
  categories: *columns
  reference: *columns
  families: {type: [string, "null"], minLength: 1}
  systems: {type: [string, "null"], minLength: 1}
  even_scans: {type: [boolean, "null"]}
  matrices: *columns
  following: *columns
  conditions:
    type: array
    items: {type: string, minLength: 1}
    uniqueItems: true
    maxItems: 2
  shared_stimulus: {type: boolean}
  permutations: {type: integer, minimum: 19, maximum: 1000000}
  seed: {type: integer, minimum: 0}

description: The Monte Carlo study on synthetic data.
type: object
additionalProperties: false
properties:
  datasets: {type: integer, minimum: 0, maximum: 10000}
  rows: {type: integer, minimum: 20, maximum: 10000}
  stability: {enum: [stable, bounded]}
  ranks:
    type: array
    items: {type: integer, minimum: 1, maximum: 9}
    minItems: 1
    uniqueItems: true
  chains: {type: integer, minimum: 1, maximum: 1000}
  iterations: {type: integer, minimum: 2}
  burn_in: {type: integer, minimum: 0}
  error_chains: {type: integer, minimum: 2, maximum: 1000}
  error_iterations: {type: integer, minimum: 2}
  error_burn_in: {type: integer, minimum: 0}

description: What the publish target copies to results/published/<name>/.
type: object
additionalProperties: false
properties:
  name:
    type: [string, "null"]
    pattern: "^[A-Za-z0-9][A-Za-z0-9_-]*$"
  credit:
    type: [string, "null"]
  include:
    type: array
    items: {enum: [fmri, granger, simulation, prediction, null_band, controls, calibration, sensitivity, analyse, group, states]}
    minItems: 1
    uniqueItems: true

description: Costly checks that the default target runs too.
type: array
items: {enum: [prediction, null_band, controls, calibration]}
uniqueItems: true

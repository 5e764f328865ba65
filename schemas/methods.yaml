description: What the default target runs.
type: [array, "null"]
items: {enum: [paper, hybrid, simulation]}
minItems: 1
uniqueItems: true

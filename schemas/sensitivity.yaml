description: Variants of the analysis, each with the settings in which it differs.
type: array
items:
  type: object
  additionalProperties: false
  required: [name]
  properties:
    name: {$ref: "#/properties/preset"}
    data:
      type: object
      additionalProperties: false
      properties:
        detrend: {type: boolean}
    model: {$ref: "#/properties/model"}
    mcmc: {$ref: "#/properties/mcmc"}

# The `data` section. Which keys go with which kind of source is checked in workflow_scripts/sources/catalog.py.
type: object
additionalProperties: false
properties:
  detrend: {type: boolean}
  regions: &regions
    type: [string, array]
    pattern: "^(all|paper)$"
    minItems: 2
    uniqueItems: true
    items: {type: [string, integer]}
  sources:
    type: array
    items:
      type: object
      additionalProperties: false
      required: [kind]
      properties:
        kind: {enum: [table, sheet, bids, study, nitime, synthetic]}
        path: &text {type: string, minLength: 1}
        regions: *regions
        drop_scans: {type: array, minItems: 2, maxItems: 2, items: {type: integer, minimum: 0}}
        # Choosing runs
        subjects: &names {type: array, minItems: 1, uniqueItems: true, items: {type: [string, integer]}}
        sessions: *names
        tasks: *names
        runs: *names
        space: *text
        url: *text
        # Images
        atlas: *text
        labels: *text
        confounds: {type: array, items: {type: string}}
        high_pass: &positive {type: number, exclusiveMinimum: 0}
        low_pass: *positive
        tr: *positive
        # Tables: the keywords of tvp_core.read_table
        header: {type: boolean}
        index: {type: array, items: {type: string}}
        transpose: {type: boolean}
        decimal: {enum: [".", ","]}
        encoding: *text
        worksheet: *text

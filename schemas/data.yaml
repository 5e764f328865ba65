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
  exclude: &exclude {type: array, items: {type: [string, integer]}}
  join_runs: {type: [boolean, array], items: {type: string}}
  censor: &censor
    type: object
    additionalProperties: false
    dependentRequired: {motion: [fd]}
    properties:
      fd: &positive {type: number, exclusiveMinimum: 0}
      motion: {enum: [spm, fsl, afni]}
      columns: &columns {type: array, items: {type: string, minLength: 1}}
      empty_rows: {type: boolean}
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
        longer_chains: {type: integer, minimum: 1}
        # Choosing runs
        subjects: &names {type: array, minItems: 1, uniqueItems: true, items: {type: [string, integer]}}
        sessions: *names
        tasks: *names
        runs: *names
        space: *text
        url: *text
        exclude: *exclude
        # Images
        atlas: *text
        labels: *text
        # Cleaning, censoring and the task
        confounds_file: *text
        confounds: *columns
        high_pass: *positive
        low_pass: *positive
        tr: *positive
        censor: *censor
        regressor_files: {type: [string, array], minLength: 1, items: *text}
        regressors: *columns
        events: *text
        align: {enum: [start, end]}
        # Tables: the keywords of tvp_tvar.read_table
        names: {type: array, minItems: 1, uniqueItems: true, items: *text}
        header: {type: boolean}
        index: {type: array, items: {type: string}}
        transpose: {type: boolean}
        decimal: {enum: [".", ","]}
        encoding: *text
        worksheet: *text
        variable: *text

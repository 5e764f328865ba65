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
      motion: {enum: [spm, fsl, afni, hcp]}
      columns: &columns {type: array, items: {type: string, minLength: 1}}
      keep: *columns
      empty_rows: {type: boolean}
      filled_rows: {type: boolean}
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
        run_lengths: {type: array, minItems: 1, items: {type: integer, minimum: 1}}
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
        denoise:
          type: [string, object]
          pattern: &strategies "^(simple|scrubbing|compcor|ica_aroma)$"
          # The keywords of nilearn's load_confounds_strategy.
          required: [denoise_strategy]
          additionalProperties: false
          properties:
            denoise_strategy: {type: string, pattern: *strategies}
            motion: &expansion {enum: [basic, power2, derivatives, full]}
            wm_csf: *expansion
            global_signal: *expansion
            scrub: {type: integer, minimum: 0}
            fd_threshold: *positive
            std_dvars_threshold: *positive
            compcor: {enum: [anat_combined, anat_separated, temporal, temporal_anat_combined, temporal_anat_separated]}
            n_compcor: {type: [integer, string], minimum: 1, pattern: "^all$"}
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

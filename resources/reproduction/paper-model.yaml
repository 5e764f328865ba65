# The paper's Granger figures from the paper's own model, for data/wehbe-subject1/.
preset: paper-model
data:
  sources:
    - {kind: table, path: data/wehbe-subject1/sub-1_run-1.tsv, regions: paper}
granger: {stored_deltas: [0.01], model: {config: response, rank: 6}}
publish: {include: [granger]}

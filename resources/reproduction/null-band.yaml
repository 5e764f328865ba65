# The null band of the paper's model for subject 1, run 1, from data/wehbe-subject1/.
preset: surrogates
data:
  sources:
    - {kind: table, path: data/wehbe-subject1/sub-1_run-1.tsv, regions: paper}
mcmc: {chains: 4, iterations: 5000}
granger: {stored_deltas: [0.01], model: {config: response, rank: 6}}
publish:
  name: null-band
  include: [null_band]

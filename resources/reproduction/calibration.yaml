# The Granger rules on synthetic series that imitate subject 1, run 1, from data/wehbe-subject1/.
preset: surrogates
data:
  sources:
    - {kind: table, path: data/wehbe-subject1/sub-1_run-1.tsv, regions: paper}
mcmc: {iterations: 5000}
granger: {stored_deltas: [0.01]}
calibration: {replicates: 10}
publish:
  name: calibration
  include: [calibration]

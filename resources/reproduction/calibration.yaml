# The Granger rules on synthetic series that imitate subject 1, run 1, from data/wehbe-subject1/.
preset: surrogates
data:
  sources:
    - {kind: table, path: data/wehbe-subject1/sub-1_run-1.tsv, regions: paper}
mcmc: {chains: 2, iterations: 4000}
granger: {draws: 1500, stored_deltas: [0.01]}
calibration: {replicates: 10, chains: 2}
publish:
  name: calibration
  include: [calibration]

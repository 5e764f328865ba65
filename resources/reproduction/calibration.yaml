# The Granger rules on synthetic series that imitate subject 1, run 1, from data/wehbe-subject1/.
preset: calibration
data:
  sources:
    - {kind: table, path: data/wehbe-subject1/sub-1_run-1.tsv, regions: paper}
mcmc: {iterations: 2500, burn_in: 1000}
granger: {draws: 1500, stored_deltas: [0.01]}
calibration: {config: response, rank: 6, replicates: 4, chains: 2}
publish:
  name: calibration
  include: [calibration]

# Subject 1, run 1 at the paper's full design, from region means in data/wehbe-subject1/.
preset: paper
data:
  sources:
    - {kind: table, path: data/wehbe-subject1/sub-1_run-1.tsv, regions: paper}
simulation: {datasets: 0}
granger: {stored_deltas: [0.01]}
prediction: {chains: 2}
# Each variant refits all 40 models, so they take fewer and shorter chains.
sensitivity:
  - {name: detrended, data: {detrend: true}, mcmc: &shorter {chains: 2, iterations: 3000}}
  - {name: own_lags, model: {own_lags: true}, mcmc: *shorter}
  - {name: small_q, model: {q_shape: 2, q_scale: 0.0001}, mcmc: *shorter}
  # Counts depend on the chains, so this is the count to compare the variants with.
  - {name: shorter, model: {configs: [response], ranks: [5]}, mcmc: *shorter}
publish:
  name: subject1-run1
  include: [fmri, prediction, sensitivity]

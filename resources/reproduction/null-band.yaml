# The null band of the model that subject1-run1.yaml selects, from data/wehbe-subject1/.
preset: paper
data:
  sources:
    - {kind: table, path: data/wehbe-subject1/sub-1_run-1.tsv, regions: paper}
model: {configs: [response], ranks: [5]}
simulation: {datasets: 0}
granger: {stored_deltas: [0.01]}
publish:
  name: null-band
  include: [null_band]

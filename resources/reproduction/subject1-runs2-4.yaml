# Subject 1, runs 2 to 4 with fewer and shorter chains, from region means in data/wehbe-subject1/.
preset: laptop
data:
  sources:
    - {kind: table, path: "data/wehbe-subject1/sub-1_run-[234].tsv", regions: paper}
simulation: {datasets: 0}
publish:
  name: subject1-runs2-4
  include: [fmri]

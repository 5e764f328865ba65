# The hybrid analysis of subject 1's four runs at its defaults, from data/wehbe-subject1/.
preset: subject1-hybrid
data:
  sources:
    - {kind: table, path: "data/wehbe-subject1/sub-1_run-[1234].tsv", regions: paper}
publish: {include: [analyse]}

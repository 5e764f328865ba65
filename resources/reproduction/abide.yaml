# The 437 people of data/abide/ at rest. `python -m benchmarks.abide.example` writes their series as
# tables, and runs this.
# The series are band-passed, so they allow no lags, and their TRs are not given.
preset: abide
methods: [hybrid]
run_figures: false
data:
  sources: [{kind: table, path: "data/abide/tables/sub-{subject}.tsv"}]
hybrid: {lags: 0, test_change: false}
group:
  participants: data/abide/participants.tsv
  by: [group]
  reference: [control]
  adjust: [site, mean_fd, age, sex]
  systems: data/abide/tables/regions.tsv
publish:
  include: [group]
  credit: >-
    Data: ABIDE I (Di Martino et al. 2014), as prepared by the Preprocessed Connectomes Project
    (Craddock et al. 2013). These results share its terms, CC BY-NC-SA 3.0: for non-commercial
    research only.

# Every setting, at the paper's value. In rising order of precedence a run takes these defaults,
# the preset (at the end of the workflow's own config.yaml), a config.yaml in your working folder,
# any --configfile, and --config. Groups merge key by key; lists are replaced whole.

# demo, laptop, paper, or a name of your own, which changes no default. Results go to results/<preset>/.
preset: demo

# What the default target runs: any of paper (its method), hybrid (our extension) and simulation.
methods: null         # null: [paper, hybrid] in the demo, and otherwise [paper, simulation]

data:
  # Where the series come from (docs/your-data.md). Each entry has a kind:
  #   {kind: table, path: "data/*.csv"}  text, xlsx, .npy, .mat or .ptseries.nii, one file a run
  #   {kind: sheet, path: samples.tsv, atlas: aal.nii.gz, labels: aal.txt}  files in a sample sheet
  #   {kind: bids, path: derivatives/fmriprep, atlas: aal.nii.gz, labels: aal.txt}
  #   {kind: study, subjects: [1, 2], runs: [1]}  the paper's subject_N.mat, downloaded if absent
  #   {kind: nitime} and {kind: synthetic}  the demo's real table and synthetic subject
  sources: []
  regions: all        # all, paper (its 27 AAL regions) or a list of names; a source may set its own
  detrend: false      # remove each series' linear trend before standardising
  exclude: []         # subjects or data sets to leave out, such as [s33]
  censor: {}          # scans for the hybrid analysis to leave out, such as {fd: 0.5}; a source may set its own

# The hybrid analysis, which is the target `analyse` (docs/hybrid.md). It takes only `data.sources`
# and `data.regions` from the other groups.
hybrid:
  lags: 4
  drift_period: 64    # remove drift slower than this many scans; null: remove none
  chains: 4
  iterations: 1400    # includes the burn-in
  burn_in: 400
  max_iterations: 4400  # chains that disagree run on, up to this length
  threshold: 0.99     # the probability that a connection, or a change in one, must exceed
  test_change: true
  surrogates: 39      # synthetic runs without change, for that test
  seed: 1

# Tests across subjects, on the hybrid analysis: the `group` target (docs/groups.md).
group:
  participants: null  # a table with a row for each subject, such as participants.tsv
  by: []              # its columns to test: each holds two groups, or numbers
  adjust: []          # its columns to allow for in those tests
  categories: []      # its columns whose numbers are only labels, such as sites 1, 2, 3
  conditions: []      # two, for a paired test of the first minus the second: [task-a, task-b]
  shared_stimulus: false  # true: test whether and when the subjects' changes coincide
  permutations: 9999
  seed: 1

model:
  lags: 4
  configs: [static, response, predictor, temporal]  # which loading varies in time
  ranks: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]
  sigma2: 0.1         # prior variance of the loadings
  nu: null            # inverse-Wishart degrees of freedom; null: the number of series + 3
  omega_scale: 1      # inverse-Wishart scale, times the identity
  q_shape: 0.01       # inverse-gamma prior of the random walks' variances
  q_scale: 0.01
  own_lags: false     # a static own-lag term for each series, beside the tensor

mcmc:
  chains: 10          # for each data set, configuration and rank
  iterations: 10000   # includes the burn-in
  burn_in: 1000
  scheme: fast        # or plain: the paper's Gibbs sampler, with no extra moves
  seed: 1

granger:
  delta: 0.01         # the smallest coefficient that counts; one of stored_deltas
  stored_deltas: [0.005, 0.01, 0.05]  # recorded while sampling, so that switching is free
  threshold: 0.999    # the posterior probability that a connection must exceed
  fdr: 0.05           # false discovery rate of the sign-consistent rule
  times: [1, 171, 300]  # when to draw the network
  top: 50             # connections in each network
  draws: 1000         # taken from each chain of the model
  model: null         # whose networks; null: the selected one; or e.g. {config: response, rank: 6}

# Variants for the `sensitivity` target. Each may change data.detrend, model and mcmc.
sensitivity:
  - {name: detrended, data: {detrend: true}}
  - {name: own_lags, model: {own_lags: true}}
  - {name: small_q, model: {q_shape: 2, q_scale: 0.0001}}

# Costly checks that the default target runs too: any of prediction, null_band, controls, calibration.
default_checks: []

prediction:
  train_fraction: 0.75  # fit on this first part of each run, score the rest
  chains: 4

null_band:
  surrogates: 19      # data sets with no influence between series, refitted like the real one
  chains: null        # for each surrogate; null: as mcmc.chains, which makes the counts comparable

# Whether the count of connections rises wherever the fit begins.
controls:
  skip: null          # scans left out before the late start; null: a third of the run
  widening: 100       # multiplies the prior variance of the time-varying loading at t = 1

# The Granger rules on synthetic data with known connections.
calibration:
  dataset: null       # the data set that the synthetic ones imitate; null: one with the fewest series
  config: response
  rank: 6
  replicates: 20
  chains: 4

# The Monte Carlo study. It also uses mcmc.seed and mcmc.scheme.
simulation:
  datasets: 0         # synthetic data sets from each configuration; 0 leaves the study out
  rows: 200
  stability: stable   # redraw until the VAR is stable at every t, or bounded: until all |y| < 1000
  ranks: [1, 2, 3, 4, 5, 6, 7, 8, 9]
  chains: 10          # for each data set and model
  iterations: 10000
  burn_in: 1000
  error_chains: 10    # chains of the true model behind the Monte Carlo error, trace and box plots
  error_iterations: 10000
  error_burn_in: 1000

publish:
  name: null          # the folder under results/published/; null: the preset's name
  include: [fmri]     # any of fmri, granger, simulation, sensitivity, analyse, group, the checks

presets:
  paper:
    data: &study
      sources: [{kind: study, regions: paper}]
    simulation: {datasets: 100}

  laptop:
    data: *study
    mcmc: {chains: 3, iterations: 4000}
    granger: {draws: 1500}
    prediction: {chains: 2}
    null_band: {surrogates: 9}
    calibration: {replicates: 5, chains: 2}
    simulation: {datasets: 26, chains: 1, iterations: 4000, error_iterations: 4000}

  demo:
    data:
      sources: [{kind: nitime}, {kind: synthetic, runs: [1], longer_chains: 5}]
    model: {ranks: [1, 2, 3, 4, 5]}
    mcmc: {chains: 2, iterations: 2000, burn_in: 500}
    granger: {draws: 1500}
    default_checks: [prediction]
    prediction: {chains: 1}
    null_band: {surrogates: 2, chains: 1}
    calibration: {rank: 3, replicates: 2, chains: 1}
    simulation:
      datasets: 4
      ranks: [1, 2, 3, 4, 5]
      chains: 1
      iterations: 2000
      burn_in: 500
      error_iterations: 2000
      error_burn_in: 500

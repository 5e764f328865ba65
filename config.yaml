# Every setting with its default. Those of the paper's method are at the paper's values.
# A run takes these, then the preset (at the end of this file), then a config.yaml in your working
# folder, any --configfile, and --config. See docs/configuration.md.

# `demo`, `laptop` or `paper` (docs/configuration.md#presets), or a name of your own, which changes
# no default. Results go to `results/<preset>/`.
preset: demo

# What the default target runs: any of `paper` (its method), `hybrid` (our extension) and
# `simulation` (the paper's Monte Carlo study). `null` is `[paper, simulation]`, but in the demo it
# is `[paper, hybrid]` unless you change `data.sources` or `simulation`.
methods: null

# Whether to draw each run's own figures of the hybrid analysis and of data quality. They are most
# of the cost of a large study without lags. With `false`, any one can be asked for by its path.
run_figures: true

# The series to analyse, for both methods (docs/your-data.md).
data:
  # Where the series come from. Each entry has a `kind`:
  #   `{kind: table, path: "data/*.csv"}` for tables, one file a run;
  #   `{kind: bids, path: derivatives/fmriprep, atlas: aal.nii.gz, labels: aal.txt}` for a folder;
  #   `{kind: sheet, path: samples.tsv, atlas: aal.nii.gz, labels: aal.txt}` for a list of files;
  #   `{kind: study, subjects: [1, 2], runs: [1]}` for the paper's files, downloaded if absent;
  #   `{kind: nitime}` and `{kind: synthetic}` for the demo's real table and synthetic subject.
  sources: []
  regions: all        # `all`, `paper` (its 27 AAL regions) or a list of names; a source may set its own
  # Remove each series' linear trend. The hybrid analysis removes drift itself, but this also
  # changes its input wherever confounds or frequencies are removed.
  detrend: false
  exclude: []         # subjects or data sets to leave out, such as `[s33]`
  # Scans for the hybrid analysis to leave out: `{fd: 0.5}` for head movements above 0.5 mm.
  # A source may set its own.
  censor: {}
  # With `true`, the hybrid analysis fits a subject's runs of one session and task together. A list
  # names the BIDS entities in which joined runs may differ, such as `[run, dir, ses]`.
  join_runs: false

# The hybrid analysis, our extension of the paper: the target `analyse` (docs/hybrid.md). It also
# uses `data`, and none of the groups below.
hybrid:
  # How many earlier scans predict a scan. 0 gives the same-scan network alone, with no sampling.
  lags: 4
  drift_period: 64    # remove drift slower than this many scans; `null` removes none
  drift_seconds: null  # the same in seconds, which needs the TR; it overrides `drift_period`
  chains: 4           # independent runs of the sampler for each data set, one job each
  # Sweeps (rounds of the sampler) in each chain, with the burn-in. `null` is 500 beyond it.
  iterations: null
  burn_in: 100        # the first sweeps, which are left out
  max_iterations: 4400  # chains that disagree run on, up to this length
  threshold: 0.99     # the probability that a lagged connection, or a change in one, must exceed
  test_change: true   # test whether the connections change during the run
  # Synthetic runs without change, for that test of the lagged network. Fewer than 19 cannot give
  # a p of 0.05.
  surrogates: 39
  seed: 1             # decides the random numbers

# Tests across subjects, on the hybrid analysis: the target `group` (docs/groups.md).
group:
  participants: null  # a table with a row for each subject, such as `participants.tsv`
  # Columns of that table to test, one at a time. Each holds groups or numbers, or is the
  # interaction of two columns, written `"group*age"`.
  by: []
  adjust: []          # columns of the participants table to allow for, such as site and age
  categories: []      # columns of that table whose numbers are only labels, such as sites 1, 2, 3
  reference: []       # groups that are subtracted from the others, such as `[control]`
  families: null      # the column that names each subject's family, whose members move together
  # A table of each `region` with its `system`, or its `x`, `y` and `z` for the brain figure, or
  # both. `null` takes systems from names such as Schaefer's, or else from the data.
  systems: null
  # Whether to cut the longer runs, so that the number of scans does not go with a contrast. `null`
  # cuts them if it does, except for the lagged network, which would be sampled again.
  even_scans: null
  # Files or patterns of ready-made correlation matrices, to test in place of `data.sources`.
  matrices: []
  # Two conditions, for a paired test of the first minus the second. Each is a kind of event, or a
  # run's label or a part of it: `[memory, rest]`, `[task-a, task-b]`, `[ses-2, ses-1]`.
  conditions: []
  following: []       # regressors, to test whether the correlations rise and fall with each
  shared_stimulus: false  # test whether and when the subjects' changes coincide
  permutations: 9999  # random rearrangements of the subjects behind each p; all, if there are fewer
  seed: 1             # decides those rearrangements

# The patterns that recur across runs: the target `states` (docs/change.md). The subjects' time in
# them is tested with the contrasts and the seed of `group`.
states:
  count: null         # how many states; `null` chooses by how well they hold in left-out subjects

# The paper's model and its priors (docs/model.md).
model:
  lags: 4             # how many earlier scans predict a scan
  configs: [static, response, predictor, temporal]  # which part varies in time; `static`: none
  # The sizes of model to compare. The choice among them needs at least three, and can move with
  # the largest.
  ranks: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]
  sigma2: 0.1         # prior variance of the loadings
  nu: null            # inverse-Wishart prior of the errors: degrees of freedom; `null`: series + 3
  omega_scale: 1      # that prior's scale, times the identity
  q_shape: 0.01       # inverse-gamma prior of the random walks' variances: its shape
  q_scale: 0.01       # that prior's scale
  own_lags: false     # add a static term for each series' own past

# The sampling of the paper's model. `longer_chains: 5` on an entry of `data.sources` multiplies
# `iterations` and `burn_in` by 5 for that entry's data sets alone.
mcmc:
  chains: 10          # for each data set, configuration and rank; one gives no Monte Carlo error
  iterations: 10000   # sweeps (rounds of the sampler) in each chain, with the burn-in
  burn_in: 1000       # the first sweeps, which are left out
  scheme: fast        # or `plain`: the paper's Gibbs sampler, without our extra moves
  seed: 1             # with each chain's identity, decides its random numbers

# The networks of the paper's method (docs/model.md#granger-connections). A new `stored_deltas` or
# `draws` samples the selected model again; a new threshold samples nothing.
granger:
  delta: 0.01         # the smallest coefficient that counts; one of `stored_deltas`
  stored_deltas: [0.005, 0.01, 0.05]  # recorded while sampling, so that `delta` can change for free
  threshold: 0.999    # the posterior probability that a connection must exceed
  fdr: 0.05           # false discovery rate of the rule `fdr`
  times: [1, 171, 300]  # when to draw the network; fitted to shorter runs
  top: 50             # connections in each drawn network
  draws: 1000         # from each chain; under 3 / (1 - `threshold`) in all gives a warning
  # Whose networks to make. `null` is the selected model. With `{config: response, rank: 6}` the
  # networks sample that model alone, and wait for no selection.
  model: null

# What follows from the model of those networks: the targets `paths`, `loadings`, `forecast`,
# `responses` and `spillovers`; and the target `lag_choice` (docs/dynamics.md).
dynamics:
  level: 0.9          # the probability that each band is to hold
  senders: []         # for `paths`, the series whose past acts; empty is all
  receivers: []       # for `paths`, the series that it acts on; empty is all
  forecast_steps: 8   # how many rows to forecast
  steps: 10           # how many rows to follow a shock for, in `responses`
  times: []           # when those shocks come, as t from 1 or as dates; empty is the last time
  horizon: 10         # how many rows ahead the forecast errors of `spillovers` are
  order: null         # all the series in their Cholesky order; `null` takes generalised shocks
  lags: [1, 2, 4]     # the numbers of lags that `lag_choice` compares, on the same rows

# Variants for the target `sensitivity`, which repeats the paper's method for each and compares the
# selected models and the counts of connections. Each has a `name`, and may change `data.detrend`
# and any key of `model` and `mcmc`. Each costs as much as the main analysis. Counts depend on the
# number of chains and draws, so a variant with its own `mcmc` differs in that too.
sensitivity:
  - {name: detrended, data: {detrend: true}}
  - {name: own_lags, model: {own_lags: true}}
  - {name: small_q, model: {q_shape: 2, q_scale: 0.0001}}

# Costly checks of the paper's method (docs/checks.md) that the default target runs too: any of
# `prediction`, `null_band`, `controls` and `calibration`. They also use `model`, `mcmc` and `granger`.
default_checks: []

# The check of whether the model predicts unseen scans better than simple rivals.
prediction:
  train_fraction: 0.75  # fit on this first part of each run, and score the rest
  chains: 4           # for each configuration

# The check of how many connections the model finds where there are none.
null_band:
  surrogates: 19      # synthetic copies of each run, with no influence between series
  chains: null        # for each copy; `null` is `mcmc.chains`, which makes the counts comparable

# The check of whether the count of connections rises wherever the fit begins.
controls:
  skip: null          # scans left out before the late start, at most half the run; `null`: a third
  widening: 100       # multiplies the prior variance of the time-varying loading at the first time

# The check of the rules for a connection, on synthetic data whose connections are known.
calibration:
  dataset: null       # the data set that they imitate; `null`: the first with the fewest series
  config: response    # the configuration that is fitted
  rank: 6             # the rank that is fitted
  replicates: 20      # synthetic data sets with connections, and as many without
  chains: 4           # for each fit

# The paper's Monte Carlo study, which asks how often the true model of synthetic data is selected.
# It also uses `mcmc.seed` and `mcmc.scheme`.
simulation:
  datasets: 0         # synthetic data sets from each configuration; 0 leaves the study out
  rows: 200           # the length of each
  # `stable` redraws a data set until its model is stable at every time; `bounded`, until all its
  # values are below 1,000 in size.
  stability: stable
  ranks: [1, 2, 3, 4, 5, 6, 7, 8, 9]  # the sizes of model to compare
  chains: 10          # for each data set and model
  iterations: 10000   # sweeps in each, with the burn-in
  burn_in: 1000       # the first sweeps, which are left out
  error_chains: 10    # chains of the true model behind the Monte Carlo error, trace and box plots
  error_iterations: 10000  # sweeps in each of those
  error_burn_in: 1000  # their burn-in

# What the target `publish` copies to `results/published/`.
publish:
  name: null          # the folder there; `null` is the preset's name
  credit: null        # a sentence on whose data these are, and their terms, for that folder's README
  # Any of `fmri`, `simulation`, `sensitivity`, `analyse`, `group`, `states`, the four checks, and
  # `granger`: the paper's networks without its selection of a model.
  include: [fmri]

# What each preset changes in the defaults above.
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

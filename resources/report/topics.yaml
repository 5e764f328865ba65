# The topics of a run's warnings, the gravest first. One without advice has it in each warning.
denoising:
  title: "No denoising"
filter:
  title: "The series were smoothed"
  advice: >-
    Trust no lagged connection until you have analysed unfiltered series. The same-scan
    network allows for smoothing.
analyse:
  title: "Hybrid analysis"
  advice: >-
    Any settings named above are in the config's group `hybrid`.
group:
  title: "Across subjects"
states:
  title: "States of the network"
convergence:
  title: "The paper's method: its fit is unsure"
  advice: >-
    Raise `mcmc.chains` and `mcmc.iterations`, or one source's `longer_chains`. On real data its
    chains often settle on different solutions at any length; then rely on the hybrid analysis
    (target `analyse`).
explosive:
  title: "The paper's method: its fit is explosive"
loadings:
  title: "The paper's method: its loadings"
forecast:
  title: "The paper's method: its forecast"
regressors:
  title: "The paper's method: the task is not allowed for"
  advice: >-
    Remove the signals beforehand, as `confounds`, or rely on the hybrid analysis (target
    `analyse`).
prediction:
  title: "The paper's method: held-out prediction"
  advice: >-
    Do not take the selected model as a description of these data; rely on the hybrid analysis
    (target `analyse`).
null_band:
  title: "The paper's method: connections against chance"
  advice: >-
    Report only the counts that lie above a band of at least 19 surrogates.
controls:
  title: "The paper's method: a rising count"
  advice: >-
    Do not read the count's rise from the start of the run as a finding.
calibration:
  title: "The paper's method: its rules on synthetic data"
  advice: >-
    Use the rule with the fewest false connections in the calibration's table.
reading:
  title: "Notes from reading the data"
  advice: >-
    Check that each is what you meant. `docs/your-data.md` has the keys that settle them.

# Values printed in the paper, against which the scorecard judges our results. Tables and figures
# are numbered in order of appearance. Numbers that appear only inside a figure are not here.
source: >-
  Yiyong Luo and Jim E. Griffin, "Time-varying Parameter Tensor Vector Autoregression",
  Department of Statistical Science, University College London, arXiv:2505.07975

# What the paper chiefly claims, in our words. Each test of the scorecard names one, or none.
main_claims:
  steady: Of three ways to compute the DIC, DIC c,1 varies least from chain to chain.
  accurate: In synthetic data, DIC c,1 selects the true configuration 94% of the time.
  knee: The knee finds the true rank more often than the lowest DIC does.
  static_dics: In subject 1, run 1, the static model has the DICs of Table 2.
  varying_dics: There, the three time-varying models have the DICs of Table 2.
  selected: There, the selected configuration is TVP-TVAR(4,1).
  study: Most of the 32 fMRI data sets select TVP-TVAR(4,1), with over 90% fewer parameters.
  level: In subject 1, run 1, more than 90 connections are present at every time after t = 100.
  story: Their number rises, peaks and declines with the story that the subject reads.
  regions: Particular regions send and receive most connections at three moments of the story.

# Not the paper's: what a run needs before it is judged.
evidence:
  # Data sets a configuration. With fewer, almost any result would pass a test of equal shares.
  simulated: 25
  # Shorter chains may agree with each other and all be far from the posterior.
  sweeps: 4000
  # The static model of rank 1 settles at once, so a DIC further off than this means other data.
  same_data: 0.02

simulation:
  # Section 5.1
  rows: 200
  ranks: [1, 2, 3, 4, 5, 6, 7, 8, 9]
  size: {datasets: 100, chains: 10, iterations: 10000}
  # Section 5.2 and Figure 2, of 100 data sets
  errors_below_one_at_most: 10
  # Table 1: true configuration, then how often each was selected.
  # The paper heads the last column (3,2) a second time; it is (3,3).
  confusion:
    static: {static: 96, response: 0, predictor: 2, temporal: 2}
    response: {static: 0, response: 97, predictor: 2, temporal: 1}
    predictor: {static: 0, response: 8, predictor: 89, temporal: 3}
    temporal: {static: 0, response: 3, predictor: 4, temporal: 93}
  # Figure 5
  commonest_lowest_dic_rank: 9

fmri:
  # Section 6.1
  model: {lags: 4, sigma2: 0.1, nu: 30, omega_scale: 1, q_shape: 0.01, q_scale: 0.01}
  ranks: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]
  subjects: [1, 2, 3, 4, 5, 6, 7, 8]
  runs: [1, 2, 3, 4]
  datasets: 32
  # Table 2: DIC c,1 of subject 1, run 1, at ranks 1 to 10; its bold ranks; the model selected
  dic:
    static: [7290.70, 6660.44, 6171.06, 5705.06, 5300.59, 4977.97, 4746.89, 4542.20, 4375.59, 4243.74]
    response: [6645.54, 6096.65, 5560.65, 5145.82, 4762.24, 4449.99, 4309.18, 4162.92, 4031.85, 3909.93]
    predictor: [7280.87, 6637.43, 6120.45, 5690.45, 5276.53, 4941.90, 4697.56, 4467.36, 4291.59, 4115.15]
    temporal: [7335.64, 6781.22, 6319.24, 5880.49, 5529.93, 5299.88, 5024.46, 4793.37, 4657.43, 4590.32]
  knees: {static: 5, response: 6, predictor: 5, temporal: 5}
  selected: {config: response, rank: 6}
  # Section 6.2 on Figure 6 and Table 3. "Three-quarters" is 24; the predictor count is the rest.
  selections: {response: 24, predictor: 5, static: 3, temporal: 0}
  commonest_ranks: [4, 5]
  selected_only_in:
    static: {subject: [3], run: [1]}
    predictor: {run: [2, 3]}
  parameter_saving: 0.9
  # Section 6.3 on Figures 7 and 8
  granger: {delta: 0.01, threshold: 0.999, top: 50}
  counts: {above: 90, after: 100, flying_lesson: 171, decline: 225}
  networks:
    times: [1, 171, 300]
    leaders:
      - {t: 1, role: sent, regions: [ST.R]}
      - {t: 171, role: received, regions: [F.R]}
      - {t: 300, role: received, regions: [AG.L, ST.R]}
    received:
      - {t: 171, region: F.R, signals: 7}
      - {t: 171, region: AG.L, signals: 1}
      - {t: 171, region: ST.R, signals: 1}
      - {t: 300, region: AG.L, signals: 9}
      - {t: 300, region: ST.R, signals: 6}
    more_sent: {prefix: IFG, from: 1, to: 171, signals: 17}
  # Table 4
  regions:
    both_sides: [AG, F, IT, IFG 1, IFG 2, IFG 3, MT, IO, PCG, PC, SM, ST, STP]
    right_only: [SG]

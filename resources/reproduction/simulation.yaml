# The Monte Carlo study on all 36 models, with fewer data sets and chains than the paper's 100 a
# configuration and 10. Raising either adds jobs and repeats at most the last block of data sets.
preset: simulation
simulation:
  datasets: 26
  chains: 1
  iterations: 4000
  error_chains: 10
  error_iterations: 10000
publish:
  name: simulation
  include: [simulation]

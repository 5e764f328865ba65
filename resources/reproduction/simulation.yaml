# The Monte Carlo study on all 400 data sets and 36 models, with fewer chains than the paper's 10.
# More chains add jobs and repeat none.
preset: simulation
simulation:
  datasets: 100
  chains: 1
  iterations: 10000
  error_chains: 10
  error_iterations: 10000
publish:
  name: simulation
  include: [simulation]

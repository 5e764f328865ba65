# The Monte Carlo study on all 400 data sets and 36 models, with one shorter chain for the paper's
# ten. Raising `chains` runs only the new ones.
preset: simulation
simulation:
  datasets: 100
  chains: 1
  iterations: 4000
  error_chains: 10
  error_iterations: 10000
publish:
  name: simulation
  include: [simulation]

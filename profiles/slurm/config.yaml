# snakemake --profile profiles/slurm (docs/cluster.md)
executor: slurm
jobs: 100
latency-wait: 60
keep-going: true

# Sampling rules size their own time and memory. Every request doubles at each retry.
retries: 2
default-resources:
  runtime: 10 * 2 ** (attempt - 1)
  mem_mb: (2000 + 3 * input.size_mb) * 2 ** (attempt - 1)

# Short jobs share a submission, and run one after another on its single core.
cores: 1
groups:
  chain: chains
  connectivity_chain: replays
  training_chain: training
  simulation_batch: batches
group-components:
  chains: 20
  replays: 5
  training: 10
  batches: 2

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
  turns: 1

# The most cores that one job may ask for.
cores: 8

# Short jobs share a submission. Each takes its only turn, so they run one after another on one core.
resources:
  turns: 1
set-resource-scopes:
  turns: local
groups:
  chain: chains
  connectivity_chain: replays
  training_chain: training
  simulation_batch: batches
  regions: reading
  join_runs: joining
  quality_figure: quality
  hybrid_chain: hybrid_chains
  finish_hybrid: finishing
  show_hybrid: showing
  draw_hybrid: drawing
  export_matrices: exporting
group-components:
  chains: 20
  replays: 5
  training: 10
  batches: 2
  reading: 75
  joining: 100
  quality: 75
  hybrid_chains: 8
  finishing: 50
  showing: 100
  drawing: 50
  exporting: 100

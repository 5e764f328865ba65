"""The `tvp-tvar` command: thin fronts to the packaged Snakemake workflow."""

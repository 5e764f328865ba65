# Snakemake applies this profile by itself, beside any other that is named.

# With thousands of chains ready, the default scheduler takes longer to pick one than to run it.
scheduler: greedy
scheduler-subsample: 100

# After a crash, the same command carries on.
rerun-incomplete: true

# A file that was only touched is known by its checksum, up to this many bytes.
max-checksum-file-size: 100000000

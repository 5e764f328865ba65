"""The same-scan network beside its peers: `python -m benchmarks.same_scan`."""

"""Benchmarks, each run as `python -m benchmarks.NAME` on one core."""

import os

# Before NumPy loads, so that the peer is held to one core as well.
for _variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[_variable] = "1"

"""One script for each rule: it reads, calls the library and writes."""

import gc
import sys

# In a job, which `python -m` starts, most objects are imported ones that live to the end.
if sys.argv[:1] == ["-m"]:
    gc.set_threshold(200_000)

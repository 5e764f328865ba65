"""The CPU time and memory of same-scan group tests in a large synthetic study, from saved runs."""

import argparse
import resource
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from tvp_tvar import analyse, group_test

_SCANS = 200


def main(subjects: int, regions: int) -> None:
    rng = np.random.default_rng(1)
    table = pd.DataFrame({"group": np.arange(subjects) % 2, "age": rng.uniform(20, 80, subjects)})
    with TemporaryDirectory() as scratch:
        paths = [Path(scratch, f"{number}.nc") for number in range(subjects)]
        for path in paths:
            analyse(rng.normal(size=(_SCANS, regions)), lags=0, test_change=False).save(path)
        for by, adjust in ((None, []), ("group", ["age"])):
            start, participants = time.process_time(), table if by else None
            group_test(paths, network="same_scan", participants=participants, by=by, adjust=adjust)
            print(f"by {by}: {time.process_time() - start:.0f} CPU seconds", flush=True)
    print(f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in {"subjects": 60, "regions": 400}.items():
        parser.add_argument(f"--{name}", type=int, default=default)
    main(**vars(parser.parse_args()))

"""The CPU time and memory of a first dry run of a large synthetic study, at default settings."""

import argparse
import json
import re
import resource
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

_SNAKEFILE = Path(__file__).parents[1] / "Snakefile"


def main(subjects: int, series: int, scans: int) -> None:
    with TemporaryDirectory() as scratch:
        folder, names = Path(scratch), "\t".join(f"r{n}" for n in range(series))
        y = np.random.default_rng(1).normal(size=(scans, series))
        np.savetxt(folder / "sub-1.tsv", y, "%.4f", "\t", header=names, comments="")
        for number in range(2, subjects + 1):
            (folder / f"sub-{number}.tsv").write_bytes((folder / "sub-1.tsv").read_bytes())
        config = {"preset": "study", "data": {"sources": [{"kind": "table", "path": "sub-*.tsv"}]}}
        (folder / "config.yaml").write_text(json.dumps(config))
        snakemake = [sys.executable, "-m", "snakemake", "--snakefile", str(_SNAKEFILE)]
        command = [*snakemake, "group", "report", "--dry-run", "--cores", "2"]
        plan = subprocess.check_output(command, cwd=folder, text=True, stderr=subprocess.STDOUT)
    used, jobs = resource.getrusage(resource.RUSAGE_CHILDREN), re.findall(r"total +(\d+)", plan)[-1]
    print(
        f"{subjects} subjects, {jobs} jobs: {used.ru_utime + used.ru_stime:.0f} CPU seconds, "
        f"{used.ru_maxrss / 1024:.0f} MB"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in {"subjects": 1000, "series": 27, "scans": 325}.items():
        parser.add_argument(f"--{name}", type=int, default=default)
    main(**vars(parser.parse_args()))

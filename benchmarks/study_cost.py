"""What a study of synthetic tables costs through the command, beside a Python loop and nilearn.

Each subject has 100 regions and 200 scans, and no lags are fitted. The cost is CPU time, of all
processes. nilearn computes partial correlations alone, with no test.
"""

import argparse
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.series import show, synthetic_series

_READ = "import glob, pandas; tables = map(pandas.read_csv, sorted(glob.glob('*.csv'))); "
_PEERS = {
    "Python loop": "import tvp_tvar; [tvp_tvar.analyse(y, lags=0) for y in tables]",
    "nilearn": "from nilearn.connectome import ConnectivityMeasure as Measure; "
    "Measure(kind='partial correlation').fit_transform([y.to_numpy() for y in tables])",
}


def seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measured(subjects: int, with_figures: bool) -> list[dict[str, object]]:
    with tempfile.TemporaryDirectory() as folder:
        tables = [f"sub-{number}.csv" for number in range(subjects)]
        for number, name in enumerate(tables):
            series = pd.DataFrame(synthetic_series(200, 100, number)).add_prefix("R")
            series.to_csv(Path(folder, name), index=False)
        command = [str(Path(sys.executable).with_name("tvp-tvar")), "analyse", *tables, "--lags=0"]
        ways = {name: [sys.executable, "-c", _READ + code] for name, code in _PEERS.items()}
        ways["command, --no-run-figures"] = [*command, "--no-run-figures", "--out", "plain"]
        if with_figures:
            ways["command"] = [*command, "--out", "drawn"]
        seconds = {}
        for name, words in ways.items():
            start = seconds_of_children()
            subprocess.run(words, cwd=folder, check=True, capture_output=True)
            seconds[name] = seconds_of_children() - start
    return [
        {"subjects": subjects, "way": name, "CPU s a subject": round(cost / subjects, 2)}
        | {"against the loop": round(cost / seconds["Python loop"], 2)}
        for name, cost in seconds.items()
    ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=[20, 200])
    parser.add_argument("--figures-up-to", type=int, default=200, help="the most subjects drawn")
    given = parser.parse_args()
    rows = [row for size in given.sizes for row in measured(size, size <= given.figures_up_to)]
    show("study_cost", "The cost of a study", rows)

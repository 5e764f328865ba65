"""`tvp-tvar analyse` with events, states and conditions, on a synthetic study."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import signal

import tvp_tvar
from tests.change.made_up import run_through
from workflow_scripts.common.files import read_tsv

pytestmark = pytest.mark.slow

EVENTS = pd.DataFrame({"onset": [0, 120, 240, 360], "duration": 120, "trial_type": list("abab")})
SUBJECTS = [f"sub-{number}" for number in range(1, 7)]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Six subjects' filtered series. The first lacks a region, and the second has empty scans."""
    folder = tmp_path_factory.mktemp("tasks")
    low_pass = signal.butter(5, 0.6, output="sos")
    for number, subject in enumerate(SUBJECTS):
        y = run_through([0, 1, 0, 1], number)
        y[:] = signal.sosfiltfilt(low_pass, y, axis=0)
        if number == 0:
            y["R3"] = np.nan
        if number == 1:
            y[30:36] = np.nan
        y.to_csv(folder / f"{subject}.csv", index=False, na_rep="n/a")
    EVENTS.to_csv(folder / "events.tsv", sep="\t", index=False)
    flags = "--lags 0 --tr 2 --events events.tsv --states --conditions a b --no-run-figures"
    command = [Path(sys.executable).with_name("tvp-tvar"), "analyse"]
    command += [f"{subject}.csv" for subject in SUBJECTS]
    subprocess.run([*command, *flags.split(), "--cores", "1", "--out", "."], cwd=folder, check=True)
    return folder


def test_the_command_gives_the_librarys_switches_states_and_conditions(folder):
    out = folder / "results/laptop"
    results = {
        name: tvp_tvar.analyse(pd.read_csv(folder / f"{name}.csv"), 0, tr=2, events=EVENTS)
        for name in SUBJECTS
    }
    switches = [read_tsv(out / f"hybrid/{name}/switches.tsv")["scan"].tolist() for name in SUBJECTS]
    assert switches == [result.switches()["scan"].tolist() for result in results.values()]
    assert any(switches)

    states = xr.load_dataset(out / "states/states.nc")
    assert states.attrs["count"] == 2
    assert (states["state"].values == tvp_tvar.find_states(results)["state"].values).mean() > 0.99
    shares = xr.load_dataset(out / "states/states_conditions.nc")["mean"][:2]
    assert abs(shares).min() > 0.8

    first, second = ({n: each.during(task) for n, each in results.items()} for task in "ab")
    found = tvp_tvar.group_test(first, minus=second, network="correlation")
    stored = xr.load_dataset(out / "group/correlation_conditions.nc")
    np.testing.assert_allclose(stored["mean"], found["mean"], atol=1e-4)
    assert stored["whole_p"] <= 0.05


def test_the_quality_table_counts_what_each_run_lacks_and_the_warnings_that_apply(folder):
    quality = read_tsv(folder / "results/laptop/tables/study_quality.tsv")
    assert quality["missing_regions"].tolist() == [1, 0, 0, 0, 0, 0]
    assert quality["censored_percent"].tolist() == pytest.approx([0, 2.5, 0, 0, 0, 0])
    # The filter would harm only lags, and there are none.
    assert quality["warnings"].tolist() == [1, 1, 0, 0, 0, 0]


def test_the_report_shows_the_states_before_their_tests_and_no_run_is_drawn(folder):
    out = folder / "results/laptop"
    report = (out / "report.html").read_text("utf-8")
    assert report.index("states/states.pdf") < report.index("states/states_conditions.pdf")
    assert not list((out / "figures").glob("sub-*/*"))

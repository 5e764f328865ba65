"""`select_model` and the workflow are one method."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import tvp_tvar
from tests.workflow.project import TINY
from tvp_core.connectivity import Connectivity
from workflow_scripts.common.files import read_json, read_tsv

pytestmark = pytest.mark.slow


def test_select_model_gives_the_workflows_numbers(finished):
    finished.configure(mcmc={"chains": 2}, model={"ranks": [1, 2, 3]}, granger={"threshold": 0.9})
    files = [
        "connectivity/a/counts.tsv",
        "convergence/a/diagnostics.tsv",
        "convergence/a/posterior.nc",
    ]
    finished.run(*(f"results/tiny/{file}" for file in files))
    settings = TINY["model"] | TINY["mcmc"] | {"ranks": [1, 2, 3], "chains": 2, "threshold": 0.9}
    y = tvp_tvar.read_table(finished.folder / "my data/a.csv")
    result = tvp_tvar.select_model(y, **settings, draws=40, name="a", cores=1)

    out = finished.out
    selected = read_json(out / "selection/a/selected.json")
    assert (result.config, result.rank, result.knees) == tuple(
        selected[key] for key in ("config", "rank", "knees")
    )
    for table, file in [
        (result.dic, "selection/a/dic.tsv"),
        (result.counts, "connectivity/a/counts.tsv"),
        (result.convergence, "convergence/a/diagnostics.tsv"),
        (result.convergence, "convergence/a/resampling.tsv"),
        (result.rank_limit, "convergence/a/rank_limit.tsv"),
    ]:
        written = read_tsv(out / file)
        pd.testing.assert_frame_equal(table[written.columns], written, rtol=1e-12)
    with np.load(out / "connectivity/a/pooled.npz") as pooled:
        np.testing.assert_array_equal(result.network["mean"], Connectivity(**pooled).mean)
    with np.load(out / "connectivity/a/granger.npz") as networks:
        np.testing.assert_array_equal(result.network["probability"], networks["probability"])
        np.testing.assert_array_equal(result.network["connected"], networks["paper"])
    draws = xr.load_dataset(out / "convergence/a/posterior.nc", group="posterior")
    xr.testing.assert_equal(result.posterior, draws)

"""A result saved by the release at commit 98f2cd8 opens whole, and gains the same-scan network.

Its 80 scans are synthetic: `c` moves with `a` within a scan, and `b` follows `a` a scan later. One
scan is censored, and there is one regressor.
"""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import tvp_tvar

pytestmark = pytest.mark.slow


@pytest.fixture
def old():
    return tvp_tvar.load(Path(__file__).with_name("analysis_by_98f2cd8.nc"))


def test_it_holds_what_that_release_printed(old):
    (found,) = old.connections().itertuples()
    assert (found.sender, found.receiver, found.mean) == ("a", "b", pytest.approx(0.716522))
    assert (old.change_p, old.r_hat) == pytest.approx((0.67, 1.23), abs=0.005)
    assert (old.package_version, old.has_lags, old.tr) == ("0.1.0", True, None)
    assert np.isfinite(old.forecast().mean).all() and "a → b (+0.72)" in " ".join(old.findings())


def test_it_gains_the_same_scan_network_that_its_series_would_get_today(old, tmp_path):
    data = old.data
    raw = (data["drift"] + data["scale"] * data["standardised"]).to_pandas()
    today = tvp_tvar.analyse(raw, lags=0, regressors=data["regressors"].values)
    xr.testing.assert_allclose(old.same_scan, today.same_scan)
    assert old.same_scan["connected"].sel(receiver="a", sender="c")

    old.save(tmp_path / "again.nc")
    again = tvp_tvar.load(tmp_path / "again.nc")
    xr.testing.assert_equal(again.same_scan, old.same_scan)
    assert again.package_version == "0.1.0"


def test_a_program_for_it_still_runs():
    rng = np.random.default_rng(0)
    short = {"chains": 1, "iterations": 60, "burn_in": 20, "max_iterations": 60, "cores": 1}
    short |= {"lags": 1, "test_change": False}
    tables = [pd.DataFrame(rng.normal(size=(60, 3)), columns=list("abc")) for _ in range(3)]
    backwards = tvp_tvar.analyse(tables[0][::-1], **short)
    in_order = tvp_tvar.analyse(tables[0][::-1].reset_index(drop=True), **short)
    xr.testing.assert_allclose(backwards.lasting, in_order.lasting)

    task = np.arange(60) % 20 < 10
    with_task = [tvp_tvar.analyse(y, regressors=task, **short) for y in tables]
    without = [tvp_tvar.analyse(y, **short) for y in tables]
    assert tvp_tvar.group_test(with_task, minus=without).sizes["subject"] == 3

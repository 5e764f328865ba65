"""Dates, paths, forecasts and lags, on synthetic series."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib import pyplot
from matplotlib.text import Text

import tvp_tvar
from tests.dynamics.conftest import SHORT, quarterly
from tvp_core import InputError
from tvp_tvar.dynamics.stability import explosive_warning

pytestmark = pytest.mark.slow


def test_dates_label_the_network_the_findings_and_the_forecast(result):
    assert result.network["date"][0] == np.datetime64("1980-07-01")
    assert "to 2019Q4" in " ".join(result.findings()) and "blood" not in result.summary()
    assert result.forecast(2).date.strftime("%Y-%m").tolist() == ["2020-01", "2020-04"]
    assert result.forecast(2).to_frame().iloc[4].tolist()[:4] == [
        2,
        162,
        pd.Timestamp("2020-04"),
        "rate",
    ]


def test_a_files_dates_reach_the_result_though_its_table_has_none(tmp_path):
    quarterly().to_csv(tmp_path / "series.csv", index_label="date")
    table = tvp_tvar.read_table(tmp_path / "series.csv")
    assert list(table) == ["growth", "rate", "other"] and table.index[0] == 0
    result = tvp_tvar.analyse(table[4:], lags=0, tr=2)
    assert result.same_scan["date"][0] == np.datetime64("1981-01-01")


def test_paths_are_draws_of_the_network_that_the_result_holds(result):
    paths = result.paths()
    assert paths["mean"].dims == result.network["mean"].dims
    # The two average different draws of the same chains.
    error = abs(paths["mean"] - result.network["mean"]) / (paths["upper"] - paths["lower"])
    assert error.mean() < 0.02
    one = result.paths("growth", "rate", 1)
    xr.testing.assert_allclose(one, paths.sel(sender="growth", receiver="rate", lag=1))
    assert (one["lower"] > 0).mean() > 0.8


@pytest.mark.filterwarnings("error:A static model's bands")
def test_a_static_models_bands_are_doubted_unless_its_prior_is_wide(static):
    with pytest.warns(UserWarning, match="too narrow"):
        static.paths()
    tvp_tvar.select_model(quarterly(), 2, "static", 1, sigma2=0.5, **SHORT).paths()


def test_a_saved_result_gives_the_same_paths(result, tmp_path):
    result.save(tmp_path / "result.nc")
    again = tvp_tvar.load(tmp_path / "result.nc")
    again._cores = 1
    xr.testing.assert_allclose(again.paths("growth"), result.paths("growth"))


def test_a_forecast_is_in_the_datas_units_and_continues_a_removed_trend():
    y = quarterly() + np.arange(160)[:, None] * [0, 10, 0]
    found = tvp_tvar.select_model(y, 1, "static", 1, detrend=True, **SHORT).forecast(20)
    mean, lower, upper = found
    assert mean[-1] == pytest.approx([3, 500 + 10 * 179, -1], rel=0.15)
    assert (upper - lower)[-1] == pytest.approx(3.29 * quarterly().std().to_numpy(), rel=0.15)


def test_lags_are_compared_on_the_same_rows_and_the_true_ones_win():
    y = np.random.default_rng(1).normal(size=(200, 3))
    y[2:, 1] += y[:-2, 0]
    result = tvp_tvar.select_model(y, [4, 1, 2], "static", 1, **SHORT)
    assert result.lags == 2 and result.lag_choice["selected"].tolist() == [False, True, False]
    assert result.network["scan"].values[[0, -1]].tolist() == [5, 200]
    assert result.paths("y1", "y2", 2)["lower"].min() > 0.5
    assert "The choice is 2" in " ".join(result.findings())


def test_an_explosive_fit_is_warned_of_with_its_share():
    roots = np.where(np.arange(20) < 5, 1.1, 0.5)
    warning = explosive_warning(roots[:, None, None, None] * np.eye(2))
    assert warning.code == "explosive" and "at 25% of the times:" in warning
    assert not explosive_warning(np.full((20, 1, 2, 2), 0.3))


def test_without_lags_there_are_no_paths():
    with pytest.raises(InputError, match="no lagged network, and so no paths"):
        tvp_tvar.analyse(quarterly(), lags=0, test_change=False).paths()


def test_the_figures_have_dates_and_the_series_names(result):
    for draw in (result.plot_paths, result.plot_spillovers, result.plot_forecast):
        texts = " ".join(text.get_text() for text in draw().findobj(Text))
        assert "Date" in texts and "growth" in texts
    legend = result.plot_impulse_responses(4, [1, "2008Q4"]).legends[0]
    assert [text.get_text() for text in legend.texts] == ["1980Q3", "2008Q4"]
    pyplot.close("all")

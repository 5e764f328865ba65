"""Impulse responses and spillovers: their algebra, and what each kind of result gives."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.tsa.api import VAR

from tests.dynamics.conftest import quarterly
from tvp_core import InputError
from tvp_tvar import read_table, select_model
from tvp_tvar.dynamics.bands import band
from tvp_tvar.dynamics.responses import impacts, responses_to, variance_shares

pytestmark = pytest.mark.slow

SEEDS = st.integers(0, 10**6)


def least_squares(seed, lags):
    rng = np.random.default_rng(seed)
    return VAR(rng.normal(size=(40, 3)) @ rng.normal(size=(3, 3))).fit(lags)


@given(SEEDS, st.integers(1, 4), st.integers(1, 8))
def test_cholesky_responses_and_shares_are_statsmodels(seed, lags, steps):
    fit = least_squares(seed, lags)
    impact = impacts(fit.sigma_u[None], np.arange(3))
    found = responses_to(impact, fit.coefs[None], steps)[0]
    np.testing.assert_allclose(found, fit.irf(steps).orth_irfs, atol=1e-8)
    shares = variance_shares(impact, fit.coefs[None], steps)[0]
    np.testing.assert_allclose(shares, fit.fevd(steps).decomp[:, -1], atol=1e-8)


@given(SEEDS, st.permutations(range(3)))
def test_a_generalised_shock_is_the_cholesky_shock_of_a_series_that_comes_first(seed, order):
    omega = least_squares(seed, 1).sigma_u
    ordered = impacts(omega, np.array(order))
    np.testing.assert_allclose(ordered[:, order[0]], impacts(omega)[:, order[0]], atol=1e-9)
    np.testing.assert_allclose(ordered @ ordered.T, omega, atol=1e-9)
    assert ordered[order[0], order[1]] == 0


@given(SEEDS, st.integers(1, 30), st.floats(0.05, 0.99))
def test_a_band_holds_numpys_quantiles(seed, draws, level):
    values = np.random.default_rng(seed).normal(size=(draws, 2, 3))
    expected = np.quantile(values, [0.5, (1 - level) / 2, (1 + level) / 2], axis=0)
    np.testing.assert_allclose(list(band(values, level).values()), expected, atol=1e-12)


def test_responses_are_in_the_receivers_units_and_run_from_the_sender(result):
    found = result.impulse_responses(3, "2000Q1", order="cholesky")
    assert found["median"].dims == ("step", "receiver", "sender")
    found = result.impulse_responses(1, "all", order="cholesky").mean("time")
    forward = found.sel(step=1, sender="growth", receiver="rate")
    assert forward["lower"] < forward["median"] < forward["upper"]
    assert forward["median"] == pytest.approx(80, abs=25)
    assert abs(found["median"].sel(step=1, sender="rate", receiver="growth")) < 0.25


def test_spillovers_add_up_and_name_the_sender(result):
    found = result.spillovers(8)
    assert found["total"].dims == ("time",) and found.sizes["time"] == 158
    np.testing.assert_allclose(found["table"].sum("sender"), 100)
    np.testing.assert_allclose(found["sent"].mean("series"), found["total"])
    assert (found["total_lower"] <= found["total_upper"]).all()
    assert found["net"].mean("time").idxmax() == "growth"
    assert found["received"].mean("time").idxmax() == "rate"


def test_a_time_is_given_by_its_number_or_by_any_date_in_it(moving):
    by_number = moving.spillovers(4, times=[3, 158])
    for times in (["1981Q1", "2019Q4"], ["1981-02-15", pd.Period("2019Q4")]):
        xr.testing.assert_equal(moving.spillovers(4, times), by_number)
    xr.testing.assert_allclose(moving.spillovers(4).sel(time=[3, 158]), by_number)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"times": 0}, "from 1 to 158, dates from '1980Q3' to '2019Q4'"),
        ({"times": "2021Q1"}, "not '2021Q1'"),
        ({"times": "soon"}, "not 'soon'"),
        ({"times": []}, "times is empty"),
        ({"order": ["rate", "growth"]}, "lacks other"),
        ({"order": ["rate", "growth", "prices"]}, "not prices"),
        ({"level": 90}, "between 0 and 1"),
        ({"steps": -1}, "steps must be"),
    ],
)
def test_bad_arguments_are_explained(static, options, message):
    with pytest.raises(InputError, match=message):
        static.impulse_responses(**options)


def test_a_static_model_of_enough_rank_has_least_squares_total():
    y = quarterly(1, 600)
    found = select_model(y, 1, "static", 3, 1, 1500, 500, cores=1).spillovers(10, 1)
    fit = VAR(y.to_numpy()).fit(1)
    shares = variance_shares(impacts(fit.sigma_u[None]), fit.coefs[None], 10)[0]
    assert found["total"] == pytest.approx(100 * (1 - shares.diagonal().mean()), abs=1.5)


def test_the_markets_of_diebold_and_yilmaz_have_their_published_total(real_data):
    y = read_table(real_data / "spillovers/dy2012.csv")
    found = select_model(y, 4, "static", 6, 1, 2000, 500, cores=1).spillovers(10, "2005-06-01")
    assert found["total"] == pytest.approx(12.6, abs=1)

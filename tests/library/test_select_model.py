import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib import pyplot

import tvp_tvar
from tvp_core import InputError

SHORT = {"lags": 2, "configs": ["static", "response"], "ranks": [2, 1], "chains": 2}
SHORT |= {"iterations": 120, "burn_in": 40, "threshold": 0.99, "cores": 1}


@pytest.fixture(scope="module")
def y():
    """Synthetic, and far from the priors' scale: `cause` drives `effect` at lag 2."""
    values = np.random.default_rng(0).standard_normal((80, 3))
    values[2:, 1] += 1.5 * values[:-2, 0]
    return pd.DataFrame(1000 + 50 * values, columns=["cause", "effect", "other"])


@pytest.fixture(scope="module")
def result(y):
    return tvp_tvar.select_model(y, **SHORT)


def test_the_network_is_labelled_from_sender_to_receiver(result):
    network = result.network
    assert network["mean"].dims == ("time", "lag", "receiver", "sender")
    assert network["scan"].to_numpy().tolist() == list(range(3, 81))
    assert network["connected"].sel(sender="cause", receiver="effect").mean() > 0.9
    strongest = network["mean"].mean("time").to_series().idxmax()
    assert strongest == (2, "effect", "cause")


def test_the_summary_gives_the_choice_and_advice_in_the_callers_terms(result):
    text = " ".join(str(result).split())
    assert f"at rank {result.rank} ({result.config})" in text
    assert "Raise `chains`, or `draws` and `iterations`" in text
    row = result.convergence.set_index(["config", "rank"]).loc[result.config, result.rank]
    assert result.r_hat == row["rhat_max"]


@pytest.mark.slow
def test_a_loaded_result_prints_plots_and_converts_like_the_first(result, tmp_path):
    result.save(tmp_path / "result.nc")
    loaded = tvp_tvar.load(tmp_path / "result.nc")
    assert str(loaded) == str(result)
    xr.testing.assert_identical(loaded.network, result.network)
    pd.testing.assert_frame_equal(loaded.dic, result.dic, check_exact=True)
    assert loaded.to_arviz().groups() == ["posterior", "traces"]
    assert f"at rank {result.rank}" in loaded.plot_dic().axes[0].get_title()
    assert len(loaded.plot_convergence().axes) == 4
    assert len(loaded.plot_counts().axes[0].lines) == 1 + SHORT["chains"]
    pyplot.close("all")


@pytest.mark.slow
def test_the_numbers_do_not_depend_on_the_cores(y, result):
    xr.testing.assert_identical(
        tvp_tvar.select_model(y, **SHORT | {"cores": 2}).network, result.network
    )


def test_one_model_and_one_chain_of_an_array_will_do(y):
    one = tvp_tvar.select_model(
        y.to_numpy(), **SHORT | {"configs": "static", "ranks": 1, "chains": 1}
    )
    assert one.network["sender"].to_numpy().tolist() == ["y1", "y2", "y3"]
    assert "One chain cannot show" in str(one)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"rank": 3}, "unknown setting 'rank'.*`ranks`"),
        ({"ranks": []}, "at least one value"),
        ({"ranks": [1, 2.5]}, "each rank must be a whole number"),
        ({"configs": ["statik"]}, "config must be one of"),
        ({"chains": 0}, "chains must be a whole number"),
        ({"threshold": 99.9}, "threshold must lie between 0 and 1"),
        ({"delta": 0}, "delta must be a positive number"),
        ({"nu": 1}, "nu must exceed 2"),
        ({"lags": 79}, "too few rows"),
    ],
)
def test_bad_settings_are_refused_before_any_sampling(y, monkeypatch, change, message):
    monkeypatch.delattr("tvp_tvar.paper.method.run_tasks")
    with pytest.raises(InputError, match=message):
        tvp_tvar.select_model(y, **SHORT | change)

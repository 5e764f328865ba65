"""The base of every result, through a subclass made here."""

import sys
from dataclasses import dataclass

import matplotlib
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib import pyplot

import tvp_tvar
from tvp_core import InputError
from tvp_tvar.shared import result as base

NAMES = ["$a^$", "01", "é/ü"]


@dataclass(eq=False, repr=False, kw_only=True)
class Extended(base.Result):
    kind = "extended"
    more: xr.Dataset
    table: pd.DataFrame
    settings: dict

    def findings(self):
        return ["Found."]


@pytest.fixture
def result(monkeypatch):
    monkeypatch.setitem(sys.modules, "extension", sys.modules[__name__])
    monkeypatch.setitem(base._CLASSES, "extended", ("extension", "Extended"))
    rng = np.random.default_rng(0)
    probability = rng.random((5, 3, 3)) * (1 - np.eye(3))
    arrays = {"mean": rng.normal(size=(5, 2, 3, 3)), "probability": probability}
    columns = {"name": NAMES, "x": [0.1, np.nan, 1 / 3], "n": pd.array([1, None, 3]), "ok": True}
    yield Extended(
        network=base.network_dataset(NAMES, **arrays, connected=probability > 0.5),
        posterior=xr.Dataset({"x": (("chain", "draw"), rng.normal(size=(2, 9)))}),
        r_hat=np.float64("nan"),
        warnings=["Mind this."],
        more=xr.Dataset({"v": ("time", [1, 2]), "s": 1.5}, attrs={"a": None, "b": True}),
        table=pd.DataFrame(columns).set_index(["name", "ok"]),
        settings={"lags": np.int64(2), "nu": None},
    )
    pyplot.close("all")


def test_a_saved_result_comes_back_whole(result, tmp_path):
    result.save(tmp_path / "new folder" / "result")
    loaded = tvp_tvar.load(str(tmp_path / "new folder" / "result"))
    for name in ("network", "posterior", "more"):
        xr.testing.assert_identical(getattr(loaded, name), getattr(result, name))
    pd.testing.assert_frame_equal(loaded.table, result.table, check_exact=True)
    assert loaded.network["connected"].dtype == bool
    assert np.isnan(loaded.r_hat) and loaded.settings == result.settings
    assert str(loaded) == "Found.\n\nWarning: Mind this."
    loaded.save(tmp_path / "new folder" / "result")


def test_files_that_cannot_be_loaded_are_named_with_the_cause(result, tmp_path, monkeypatch):
    with monkeypatch.context() as later:
        later.setattr(Extended, "format_version", Extended.format_version + 1)
        result.save(tmp_path / "later")
    (tmp_path / "cut").write_bytes((tmp_path / "later").read_bytes()[:3000])
    (tmp_path / "text").write_text("a,b\n")
    result.more.drop_attrs().to_netcdf(tmp_path / "foreign", engine="h5netcdf")
    causes = dict.fromkeys(["cut", "text", "foreign"], "is damaged")
    for name, cause in (causes | {"absent": "does not exist", "later": "holds.*Upgrade"}).items():
        with pytest.raises(InputError, match=f"{name} {cause}"):
            tvp_tvar.load(tmp_path / name)


def test_plots_reach_pyplot_and_leave_its_settings_alone(result, tmp_path):
    with matplotlib.rc_context({"text.parse_math": True, "font.size": 13}):
        figure = result.plot_network(times=2)
        figure.savefig(tmp_path / "network.png")
        assert pyplot.gcf() is figure
        assert {text.get_text() for text in figure.axes[0].texts} == set(NAMES)
        counts = result.plot_counts().axes[0].lines[0].get_ydata()
        assert matplotlib.rcParams["font.size"] == 13
    np.testing.assert_array_equal(counts, result.network["connected"].sum(["receiver", "sender"]))
    with pytest.raises(InputError, match="from 1 to 5"):
        result.plot_network(times=[0])


def test_the_network_plot_draws_the_connections_unless_asked_for_more(result):
    def arrows(**options):
        return len(result.plot_network(times=1, **options).axes[0].patches)

    assert 0 < arrows() == result.network["connected"].sel(time=1).sum() < arrows(top=50) == 6
    result.network["connected"][:] = False
    assert arrows() == 0


def test_arviz_gets_the_draws(result):
    assert result.to_arviz().groups() == ["posterior"]

"""`tvp-tvar fit` with every option for the dynamics, on a synthetic table with dates."""

import subprocess
import sys
from pathlib import Path

import pytest
import xarray as xr

import tvp_tvar
from tests.dynamics.conftest import quarterly
from workflow_scripts.common.files import read_tsv

pytestmark = pytest.mark.slow


def test_the_command_gives_the_librarys_numbers_and_reports_them(tmp_path):
    quarterly().to_csv(tmp_path / "economy.csv", index_label="quarter")
    flags = (
        "--lags 1 2 --configs static --ranks 1 --paths --loadings --forecast 3 --responses 4 "
        "--shock-times 2000Q1 --spillovers 5 --order rate growth other --cores 1 --out out --config"
    )
    command = [Path(sys.executable).with_name("tvp-tvar"), "fit", "economy.csv", *flags.split()]
    short = "mcmc={chains: 2, iterations: 300, burn_in: 100}"
    printed = subprocess.check_output([*command, short], cwd=tmp_path, text=True)
    out = tmp_path / "out/results/laptop"

    y, order = tvp_tvar.read_table(tmp_path / "economy.csv"), ["rate", "growth", "other"]
    options = {"chains": 2, "iterations": 300, "burn_in": 100, "name": "economy", "cores": 1}
    result = tvp_tvar.select_model(y, 2, "static", 1, **options)
    for topic, found in {
        "paths": result.paths(),
        "loadings": result.loadings(),
        "responses": result.impulse_responses(4, ["2000Q1"], order),
        "spillovers": result.spillovers(5, order=order),
    }.items():
        stored = xr.load_dataset(out / topic / "economy/values.nc")
        xr.testing.assert_allclose(stored, found, rtol=1e-3, atol=1e-4)
    forecast = read_tsv(out / "tables/economy/forecast.tsv")
    assert forecast["when"].iloc[-1] == "2020Q3"
    assert forecast["mean"].to_numpy() == pytest.approx(result.forecast(3).mean.ravel(), rel=0.05)
    compared = tvp_tvar.select_model(y, [1, 2], "static", 1, **options).lag_choice
    stored = read_tsv(out / "tables/economy/lag_choice.tsv")
    assert stored["dic_c1"].to_numpy() == pytest.approx(compared["dic_c1"].to_numpy())

    report = (out / "report.html").read_text("utf-8")
    for title in ("Spillovers", "Impulse responses", "Aligned loadings", "The number of lags"):
        assert title in printed and title in report
    assert "blood" not in report
    assert "Cholesky order rate, growth, other" in (out / "methods.txt").read_text("utf-8")
    headings = ["The number of lags", "Aligned loadings (an extension)", "Forecast", "Convergence"]
    places = [report.index(f"<h4>{heading}</h4>") for heading in headings]
    assert places == sorted(places)
    methods = (out / "methods.txt").read_text("utf-8")
    assert "Every series was scaled" in methods and "scan" not in methods

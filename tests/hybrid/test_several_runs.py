"""A subject's runs fitted together, and runs joined unawares, on synthetic series."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import tvp_tvar
from tests.hybrid.test_analyse import QUICK, TINY, table
from tvp_tvar.hybrid.faults import jumps
from tvp_tvar.hybrid.preparation import prepare
from tvp_tvar.hybrid.settings import HybridSettings


def three_runs():
    """One table cut in three, each given its own level, trend, scale or order of columns."""
    first, second, third = (table(switch=0)[row : row + 100] for row in (0, 100, 200))
    return [first, 20 * second.iloc[:, ::-1], (third - 900).sub(np.arange(100), axis=0)]


@pytest.mark.slow
def test_three_runs_of_100_scans_find_what_one_of_300_does():
    options = QUICK | {"lags": 2, "surrogates": 4}
    several, one = (tvp_tvar.analyse(y, **options) for y in (three_runs(), table(switch=0)))
    assert several.connections()[["sender", "receiver"]].values.tolist() == [["A", "B"]]
    xr.testing.assert_equal(several.lasting["connected"], one.lasting["connected"])
    xr.testing.assert_allclose(several.lasting["mean"], one.lasting["mean"], atol=0.1)
    xr.testing.assert_allclose(several.same_scan["strength"], one.same_scan["strength"], atol=0.1)
    assert "300 scans in 3 runs" in several.scope()
    assert not any("jump" in text for text in several.warnings)

    data = several.data
    assert data["run"].values.tolist() == [1] * 100 + [2] * 100 + [3] * 100
    raw = data["drift"] + data["scale"] * data["standardised"]
    np.testing.assert_allclose(raw, pd.concat(three_runs()))
    # The last run ends near 1040 - 900 - 99.
    assert np.abs(several.forecast().mean - 41).max() < 25


@pytest.mark.slow
@given(st.lists(st.integers(30, 60), min_size=2, max_size=3), st.integers(1, 3), st.floats(-9, 9))
def test_nothing_of_one_run_reaches_another(lengths, lags, power):
    rng, settings = np.random.default_rng(0), HybridSettings(lags=lags)
    runs, signals = ([rng.normal(size=(rows, n)) for rows in lengths] for n in (3, 1))
    changed = [(rng.normal(size=runs[0].shape) + 5) * 10**power, *runs[1:]]
    first, second = (prepare(y, settings, None, signals) for y in (runs, changed))
    later = first.design.usable & (first.runs[lags:] > 1)
    assert later.sum() == sum(lengths[1:]) - lags * len(lengths[1:])
    for name in "yxz":
        before, after = (getattr(run.design, name)[:, later] for run in (first, second))
        np.testing.assert_allclose(before, after, atol=1e-8)
    # A surrogate is prepared as the runs were.
    np.testing.assert_allclose(first.design_of(np.vstack(changed)).x, second.design.x, atol=1e-8)


def test_each_run_has_its_own_censoring_and_regressors():
    rng, lost = np.random.default_rng(0), np.arange(100) == 7
    a, b = (pd.DataFrame(rng.normal(size=(100, 2)), columns=list(names)) for names in ("pq", "qr"))
    data = tvp_tvar.analyse(
        three_runs(), censor=[None, lost, None], regressors=[a, None, b], **TINY
    ).data
    assert np.flatnonzero(data["censored"]).tolist() == [107]
    assert data["regressor"].values.tolist() == list("pqr")
    np.testing.assert_array_equal(data["regressors"].sel(regressor="q"), [*a.q, *[0] * 100, *b.q])


def test_a_nested_list_of_numbers_is_one_table_and_a_list_of_one_run_is_that_run():
    y = table(60).to_numpy()
    expected = tvp_tvar.analyse(y, lags=0, test_change=False).data
    for same in (y.tolist(), list(y), [y], [y.tolist()]):
        xr.testing.assert_identical(tvp_tvar.analyse(same, 0, test_change=False).data, expected)


@pytest.mark.parametrize("censored", [[], [100, 200]])
def test_runs_in_one_table_are_warned_of_with_the_way_to_name_them(censored):
    levels = np.array([[0, 0, 0, 0], [30, -25, 10, 40], [-10, 20, 45, 5]])
    y = table(switch=0) + levels.repeat(100, axis=0)
    found = tvp_tvar.analyse(y, 0, test_change=False, censor=np.isin(np.arange(300), censored))
    a, b = (101, 201) if censored else (100, 200)
    assert f"analyse([y[:{a}], y[{a}:{b}], y[{b}:]])" in found.warnings[0]


@given(st.integers(10, 290))
def test_a_jump_is_placed_exactly_however_short_a_run(row):
    y = np.random.default_rng(row).normal(size=(300, 6))
    assert jumps(y + 20 * (np.arange(300) >= row)[:, None]) == [row]


@given(st.integers(0, 10**6), st.integers(0, 299), st.floats(0, 1000))
def test_spikes_drift_and_a_task_are_no_jump(seed, row, size):
    y = np.random.default_rng(seed).normal(size=(300, 6))
    task = np.convolve(np.arange(300) // 25 % 2, np.hanning(8) / 3.5, "same")
    y += (3 * task + size * np.arange(300) / 300)[:, None]
    y[row : row + 2] += size
    assert jumps(y) == []


def test_real_runs_jump_where_they_are_joined_and_nowhere_else(real_data):
    files = sorted((real_data / "wehbe-subject1").glob("*run*"))
    assert jumps(np.vstack([tvp_tvar.read_table(file) for file in files])) == [325, 662, 926]


@pytest.mark.parametrize("row", [0, 70, 149])
def test_a_wild_scan_is_censored_and_named(row):
    y = np.random.default_rng(row).normal(size=(150, 4))
    clean = prepare(y, HybridSettings(), np.arange(150) == row)
    y[row] += 500
    run = prepare(y, HybridSettings())
    np.testing.assert_allclose(run.design.y, clean.design.y)
    assert len(run.notes) == 1 and f"they were censored: {row + 1}." in run.notes[0]

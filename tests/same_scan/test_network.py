"""The same-scan network, on synthetic series and on other people's data."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import ndimage, stats

from benchmarks.same_scan.data import bold
from tvp_tvar import analyse, read_table
from tvp_tvar.hybrid.same_scan import network
from tvp_tvar.hybrid.same_scan.series import clean_series
from tvp_tvar.inputs.region_sets import PAPER_REGIONS


def same_scan(y, **options):
    return analyse(y, lags=0, test_change=False, **options).same_scan


def links(found):
    return set(map(tuple, np.argwhere(np.triu(found["connected"].values)).tolist()))


def slow_noise(seed, scans, regions):
    noise = np.random.default_rng(seed).normal(size=(scans, regions))
    return ndimage.gaussian_filter1d(noise, 1, axis=0)


def test_a_chain_and_two_causes_give_only_their_own_links():
    weights = np.zeros((6, 6))
    weights[[1, 2, 5, 5], [0, 1, 3, 4]] = 0.7, -0.7, 0.7, 0.7
    found = same_scan(bold(np.random.default_rng(0), weights, 600, 2.0))
    assert links(found) == {(0, 1), (1, 2), (3, 5), (4, 5)}
    assert found["strength"][1, 2] < 0 < found["strength"][0, 1]


def test_its_partial_correlations_are_those_of_plain_regressions():
    y = slow_noise(1, 150, 6) @ np.triu(np.ones((6, 6)))
    result = analyse(y, lags=0, test_change=False)
    cosines = network._Cosines(clean_series(result.data, result.settings))
    terms, x, neighbours = cosines.terms, cosines.series, [4, 1]
    partial, _ = network._given(neighbours, 2, cosines)
    for other in (0, 1, 3, 4, 5):
        given = terms[:, [k + 6 * term for k in neighbours if k != other for term in range(3)]]
        a, b = (x[:, [2, other]] - given @ np.linalg.lstsq(given, x[:, [2, other]])[0]).T
        assert partial[other] == pytest.approx(a @ b / np.sqrt((a @ a) * (b @ b)), abs=1e-6)


@given(st.integers(0, 10**6), st.floats(0, 3))
def test_its_discoveries_are_benjamini_and_hochberg_s(seed, shift):
    z = np.triu(np.random.default_rng(seed).normal(shift, 1, (7, 7)), 1)
    upper = np.triu_indices(7, 1)
    expected = stats.false_discovery_control(stats.norm.sf(z[upper])) <= 0.05
    np.testing.assert_array_equal(network._discoveries(z + z.T)[upper], expected)


@pytest.mark.slow
@pytest.mark.parametrize("trouble", ["none", "louder half", "spikes", "censored"])
def test_slow_unrelated_series_are_not_linked(trouble):
    false = 0
    for seed in range(10):
        y, censor = slow_noise(seed, 200, 20), np.zeros(200, bool)
        if trouble == "louder half":
            y[140:] *= 3
        elif trouble == "spikes":
            y[[30, 90, 150]] += 4
        elif trouble == "censored":
            censor[np.random.default_rng(seed).choice(200, 40)] = True
            y[censor] = 1e6
        false += len(links(same_scan(y, censor=censor)))
    assert false < 5  # the promise is under half a link a run


def test_drift_and_a_delayed_stimulus_link_nothing_once_allowed_for():
    stimulus = (np.arange(300) // 10 % 2).astype(float)
    answer = np.convolve(stimulus, [0, 0.5, 1, 0.5])[:300, None]
    y = slow_noise(2, 300, 2) + answer
    assert links(same_scan(y)) and not links(same_scan(y, regressors=stimulus[:, None]))
    y = slow_noise(2, 300, 2) + np.linspace(0, 9, 300)[:, None]
    assert same_scan(y, drift_period=None)["correlation"][0, 1] > 0.9
    assert not links(same_scan(y))


@pytest.mark.slow
@settings(max_examples=15)
@given(st.integers(0, 10**6), st.integers(2, 40), st.integers(20, 80))
def test_order_and_units_do_not_matter_and_regions_may_outnumber_scans(seed, regions, scans):
    rng = np.random.default_rng(seed)
    y = rng.normal(size=(scans, regions))
    y[:, 1] += 2 * y[:, 0]
    order, units = rng.permutation(regions), 10 ** rng.uniform(-6, 6, regions)
    found, other = same_scan(y), same_scan((y[:, order] + 5) * units)
    for name in ("strength", "p"):
        values = found[name].values
        assert (np.abs(values) <= 1).all()
        np.testing.assert_array_equal(values, values.T)
        np.testing.assert_allclose(other[name], values[np.ix_(order, order)], atol=1e-5)
    assert not found["connected"].values.diagonal().any()


@pytest.mark.slow
def test_it_finds_netsim_s_links(real_data):
    with np.load(real_data / "known-graphs/netsim/sim02.npz") as file:
        runs, truth = (
            file["y"][:20],
            (file["truth"] + file["truth"].T != 0) & ~np.eye(10, dtype=bool),
        )
    found = np.array([same_scan(y)["connected"].values for y in runs])
    assert found[:, truth].mean() > 0.75 and found[:, truth].sum() / found.sum() >= 0.93


@pytest.mark.slow
def test_it_links_subject_1_s_twins(real_data):
    linked = []
    for path in sorted(real_data.glob("wehbe-subject1/*.tsv")):
        found = same_scan(read_table(path)[list(PAPER_REGIONS)])["connected"]
        linked += [found.loc[n, n[:-1] + "R"].item() for n in PAPER_REGIONS if n.endswith("_L")]
    assert len(linked) == 52 and np.mean(linked) >= 0.9


@pytest.mark.slow
@pytest.mark.parametrize(
    ("start", "sizes", "censored"),
    [(0, [3.5], 0), (0, [9, 5], 0), (0, [8, 8, 8], 0), (2, [8], 2), (90, [8, 8, 8, 8], 0)],
)
def test_scans_that_stand_out_link_nothing_wherever_they_lie(start, sizes, censored):
    """In the second run too, whose first scans have no past of their own."""
    false, rows = 0, start + np.arange(len(sizes))
    for seed in range(10):
        runs = [slow_noise(seed + offset, 200, 10) for offset in (0, 100)]
        for y in runs:
            y[rows] += np.outer(sizes, y.std(axis=0))
        found = same_scan(runs, censor=[np.arange(200) < censored] * 2)
        assert found["spike"].values[np.r_[rows, 200 + rows]].all()
        false += len(links(found))
    assert false <= 5  # of 450 pairs

"""Whether, and when, the connections of subjects who share a stimulus change together."""

from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr
from scipy.sparse import csr_array
from scipy.stats import permutation_test

from tvp_core.errors import InputError
from tvp_core.settings import require_whole, seed_from
from tvp_tvar.groups.arrangements import PERMUTATIONS, share_reaching
from tvp_tvar.groups.design import GroupDesign
from tvp_tvar.groups.entries import Results, each_result
from tvp_tvar.groups.findings import describe_timing, described
from tvp_tvar.groups.kinds import NetworkKind, kind_named
from tvp_tvar.groups.pooling import (
    RunFacts,
    refuse_other_regions,
    refuse_other_timing,
    refuse_unlike,
)
from tvp_tvar.hybrid.result import Analysis
from tvp_tvar.hybrid.same_scan.paths import window_departures
from tvp_tvar.shared.conventions import LEVEL, PAIR, ratio

# The fitted paths are smooth over tens of scans, so their means in windows lose little.
_LEAST_WIDTH, _MOST_WINDOWS = 10, 30
_MOST_COLUMNS = 512
# Regressors that correlate this well in two subjects describe the stimulus, and not the subject.
_ALIKE = 0.99


def shared_change(
    results: Results, *, network: str = "lagged", permutations: int = PERMUTATIONS, seed: int = 1
) -> xr.Dataset:
    """Test whether, and when, the connections of subjects who share a stimulus change together.

    Parameters
    ----------
    results : list or mapping
        An entry for each subject, as for `group_test`. All runs must follow one stimulus scan by
        scan, and so have the same length and TR.
    network : {"lagged", "same_scan"}
        Which of the results' two networks to test.
    permutations : int
        How many random arrangements of the subjects each p is based on.
    seed : int
        Decides those arrangements.

    Returns
    -------
    xarray.Dataset
        `correlation` is the mean correlation of two subjects' changes, and `p` its test. By
        `window`, which runs `from_scan` `to_scan`: that correlation's part `agreement`; its
        `window_p`, which allows for testing all windows at once; and `significant`. `departure`
        holds the runs' mean connections in each window less their average, and is not tested.
        The attribute `summary` gives the `findings` and the `warnings` in words.

    Examples
    --------
    >>> found = shared_change([analyse(y, lags=0) for y in listeners], network="same_scan")
    >>> print(found.summary)
    """
    paths, departure = subject_paths(results, kind_named(network))
    return timing_test(paths, permutations, seed).assign(departure=departure)


def subject_paths(results: Results, kind: NetworkKind) -> tuple[xr.DataArray, xr.DataArray]:
    """Return each subject's `folded` departures, and the mean of all runs' whole ones.

    A subject's runs are averaged by their scans. The attribute `runs` holds their `RunFacts`.
    """
    runs, lengths, shapes = list[RunFacts](), dict[str, int](), set()
    totals: dict[str, Any] = Counter()
    scans: dict[str, Any] = Counter()
    total: Any = 0
    for entry in each_result(results):
        runs.append(facts := RunFacts.of_result(entry, kind))
        lengths[entry.label] = entry.content.data.sizes["scan"]
        lags = facts.lags if kind.directed else None
        shapes.add((frozenset(facts.all_regions), lags, lengths[entry.label]))
        if len(shapes) > 1 or lags == 0:
            continue  # refused below, once all such runs can be named
        order = dict.fromkeys(PAIR, runs[0].all_regions)
        departure = departures(entry.content, kind).reindex(order, fill_value=0)
        total, path = total + departure.values, folded(departure)
        totals[entry.subject] += facts.scans * path.values
        scans[entry.subject] += facts.scans
    if not runs:
        raise InputError("there are no results to test")
    refuse_other_regions({run.label: run.all_regions for run in runs})
    refuse_unlike(runs, kind)
    refuse_other_timing(lengths, {run.label: run.tr for run in runs})
    paths = xr.DataArray(
        [totals[subject] / scans[subject] for subject in scans],
        {"subject": list(scans), **path.coords},
        ("subject", *path.dims),
        attrs={"runs": runs, "network": kind.name},
    )
    return paths, departure.copy(data=total / len(runs))


def stimulus_of(first: Any, second: Any) -> xr.Dataset:
    """Return what two results' `data` say of their stimulus: events, and shared regressors."""
    both = (run.data["regressors"].drop_vars("scan", errors="ignore") for run in (first, second))
    alike = xr.corr(next(both), next(both), "scan") > _ALIKE
    shared = first.data[["regressors"]].sel(regressor=alike["regressor"].values[alike.values])
    return shared.assign(censored=xr.zeros_like(first.data["censored"])).reset_coords(drop=True)


def departures(run: Analysis, kind: NetworkKind) -> xr.DataArray:
    """Return connections less their averages, by (window, lag if any, receiver, sender)."""
    lagged, names = kind.directed, run.data["series"].values
    scans = (run.network if lagged else run.data)["scan"].values
    count = np.clip(len(scans) // _LEAST_WIDTH, 2, _MOST_WINDOWS)
    windows = np.array_split(np.arange(len(scans)), count)
    coords = {
        "window": np.arange(1, count + 1),
        "from_scan": ("window", [scans[window[0]] for window in windows]),
        "to_scan": ("window", [scans[window[-1]] for window in windows]),
        **dict.fromkeys(PAIR, names),
    }
    if not lagged:
        means = np.asarray(window_departures(run.data, run.settings, windows))
        return xr.DataArray(means, coords, ("window", *PAIR))
    path, coords["lag"] = run.network["mean"].values, run.network["lag"].values
    means = np.stack([path[window].mean(axis=0, dtype=float) for window in windows])
    means = (means - means.mean(axis=0)) * (1 - np.eye(len(names)))
    return xr.DataArray(means, coords, ("window", "lag", *PAIR))


def folded(departure: xr.DataArray) -> xr.DataArray:
    """Return (window, column), with a large network's entries added by fixed signs into fewer.

    That keeps products between subjects near their values, in a size that many subjects can have.
    """
    values = departure.values.reshape(departure.sizes["window"], -1)
    if (size := values.shape[1]) > _MOST_COLUMNS:
        rng = np.random.default_rng(0)
        places = (np.arange(size), rng.permutation(size) % _MOST_COLUMNS)
        values = values @ csr_array((rng.choice([-1.0, 1.0], size), places))
    return xr.DataArray(values, departure["window"].coords, ("window", "column"))


def timing_test(paths: xr.DataArray, permutations: int = PERMUTATIONS, seed: int = 1) -> xr.Dataset:
    """Test (subject, window, column) paths, which without shared timing could be upside down."""
    signs = GroupDesign.of_mean(paths["subject"].values.tolist()).x
    n_subjects, n_windows, _ = paths.shape
    # At unit length each subject has one vote, and the product of two is their correlation.
    unit = ratio(paths.values, np.linalg.norm(paths.values, axis=(1, 2), keepdims=True))
    alone = (unit**2).sum(axis=2)
    spread = np.array([((part @ part.T) ** 2).sum() for part in unit.transpose(1, 0, 2)])
    spread = np.sqrt(2 * np.maximum(spread - (alone**2).sum(axis=0), 0))

    def products(x: np.ndarray) -> np.ndarray:
        """Return (arrangements, windows): the products of all pairs of different subjects."""
        sums = (x @ unit.reshape(n_subjects, -1)).reshape(len(x), n_windows, -1)
        return (sums**2).sum(axis=2) - alone.sum(axis=0)

    own, chance = products(signs[None])[0], (n_subjects, permutations, seed)
    (p,), least_p = _flipped_p(own.sum(keepdims=True), lambda x: products(x).sum(1), *chance)
    window_p, _ = _flipped_p(
        ratio(own, spread), lambda x: ratio(products(x), spread).max(axis=1), *chance
    )
    agreement = own * n_windows / (n_subjects * (n_subjects - 1))
    found = xr.Dataset(
        {
            "p": p,
            "correlation": agreement.mean(),
            "agreement": ("window", agreement),
            "window_p": ("window", window_p),
            # Where the run as a whole shows nothing shared, no window is said to.
            "significant": ("window", (window_p <= LEVEL) & (p <= LEVEL)),
        },
        {"subject": paths["subject"].values, **paths["window"].coords},
        {"network": paths.network},
    )
    return described(found, paths.runs, least_p, describe_timing(found), [])


def _flipped_p(
    observed: np.ndarray,
    largest: Callable[[np.ndarray], np.ndarray],
    subjects: int,
    permutations: int,
    seed: int,
) -> tuple[np.ndarray, float]:
    """Return the p of each observed statistic, and the least p that so many subjects can give.

    `largest` gives the largest statistic for each row of (arrangements, subjects) signs.
    """
    require_whole("permutations", permutations, least=1)
    require_whole("seed", seed, least=0)
    null = permutation_test(
        (np.ones(subjects),),
        lambda rows, axis: largest(np.atleast_2d(rows)).astype(float).reshape(rows.shape[:-1]),
        permutation_type="samples",
        vectorized=True,
        n_resamples=permutations,
        batch=100,
        alternative="greater",
        rng=seed_from("group", seed),
    ).null_distribution
    p = share_reaching(np.append(observed, null.max()), null, permutations >= 2**subjects)
    return p[:-1], float(p.min())

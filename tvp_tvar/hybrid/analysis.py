"""The hybrid analysis of one run or of several, from raw numbers to a result."""

from dataclasses import asdict, fields
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from tvp_core.errors import InputError
from tvp_tvar.hybrid.findings import same_scan_warnings
from tvp_tvar.hybrid.preparation import Run, with_lags
from tvp_tvar.hybrid.result import Analysis
from tvp_tvar.hybrid.same_scan.analysis import same_scan_of
from tvp_tvar.hybrid.settings import HybridSettings
from tvp_tvar.hybrid.several_runs import checked_runs
from tvp_tvar.hybrid.standardising import Scans, joined_scans
from tvp_tvar.hybrid.tasks import with_events
from tvp_tvar.inputs.dates import dates_of
from tvp_tvar.shared.result import dated


def analyse(
    y: Any,
    lags: int = 4,
    seed: int = 1,
    drift_period: float | None = 64,
    test_change: bool = True,
    *,
    tr: float | None = None,
    censor: Any = None,
    regressors: Any = None,
    confounds: Any = None,
    events: Any = None,
    cores: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Analysis:
    """Find which regions are connected, whether the connections change, and when.

    It gives two networks: regions that move together within a scan, and regions whose past helps
    to predict another. This is our extension of the paper's method. No setting needs tuning.

    Parameters
    ----------
    y : DataFrame or array, or a list of them
        Raw series, with a row for each scan and a column for each region. There may be more
        regions than scans. A list holds runs of one subject, which are fitted together: each has
        its own level, drift and scale, no lag crosses a join, and regions are matched by name.
        A region that holds only 0, or no value, is left out with a warning. A single
        table's dates, if it has any, label the result.
    lags : int
        How many earlier scans predict a scan; 10 x (lags + 1) scans are needed. With 0, only the
        same-scan network is found, which needs no sampling and suits hundreds of regions. Series
        too filtered or collinear for lags are treated so too, with a warning.
    seed : int
        The same seed gives the same result, on any number of cores.
    drift_period : float or None
        Drift slower than this many scans is removed. None removes only the mean.
    test_change : bool
        Whether to test each network for change.
    tr : float, optional
        The seconds between scans. It is kept in the result and shown on time axes.
    censor : array of bool, optional
        True for each scan to leave out. With a list of runs, a list of these, or of None.
    regressors : DataFrame or array, optional
        Task signals, with a row for each scan, which count at several delays. With a list of runs,
        a list of these, or of None; columns of one name are one regressor.
    confounds : DataFrame or array, optional
        Nuisance signals such as head motion, with a row for each scan; or a list, as for
        `regressors`. They come out of each run in one fit with its drift, and every test allows
        for that. If they were removed from `y` already, give them all the same.
    events : DataFrame or path, optional
        A BIDS table of `onset`, `duration` and `trial_type`, in seconds, which needs `tr`. Each
        kind's response becomes a regressor, and `during` gives its network. With a list of runs,
        one table for all of them, or a list.
    cores : int, optional
        How many processes sample. By default, one for each core.
    progress : bool, optional
        Whether to show a progress bar. By default, on a terminal and in a notebook.

    Other Parameters
    ----------------
    drift_seconds : float, optional
        `drift_period` in seconds, which it then replaces. It needs `tr`.
    threshold : float, default 0.99
        The probability that a lagged connection, or a change in one, must exceed.
    chains, iterations, burn_in, max_iterations : int
        Each of `chains` chains (4) drops its first `burn_in` sweeps (100), and makes `iterations`
        in all (500 more). Chains that disagree run on, up to `max_iterations` (4,400).
    surrogates : int
        The most synthetic runs without change that the lagged network's change test fits.

    Returns
    -------
    Analysis
        Print it for the findings and warnings in words.

    Raises
    ------
    tvp_core.InputError
        If the series or a setting cannot be used. The message says which, and what to do.

    Examples
    --------
    >>> import numpy as np, tvp_tvar
    >>> y = np.random.default_rng(0).normal(size=(300, 4))  # synthetic
    >>> y[:, 1] += y[:, 0]
    >>> result = tvp_tvar.analyse([y[:150], y[150:]], lags=0, tr=2.0)
    >>> bool(result.same_scan["connected"].sel(receiver="y1", sender="y2"))
    True
    """
    known = [setting.name for setting in fields(HybridSettings)]
    if unknown := sorted(options.keys() - set(known)):
        raise InputError(f"unknown setting {unknown[0]!r}; the settings are tr, {', '.join(known)}")
    settings = HybridSettings.given(
        lags=lags, seed=seed, drift_period=drift_period, test_change=test_change, **options
    ).at_tr(tr)
    runs = checked_runs(y, censor, regressors, confounds)
    about: dict[str, Any] = {} if tr is None else {"tr": float(tr)}
    if events is not None:
        runs, about["events"] = with_events(runs, events, tr)
    if len(runs) == 1:
        about["dates"] = dates_of(y, len(runs[0].values))
    scans, why_not = with_lags(joined_scans(runs, settings.drift_period), lags, tr)
    lagged = {}
    if isinstance(scans, Run):
        # Imported here, since the same-scan network alone should not wait for the compiler.
        from tvp_tvar.hybrid.lagged.summary import fit_lags

        lagged = fit_lags(scans, settings, cores, progress)
    result = result_of(scans, settings, lagged, why_not, about)
    result._cores = cores
    return result


def result_of(
    scans: Scans,
    settings: HybridSettings,
    lagged: dict[str, Any],
    lags_left_out: str,
    about: dict[str, Any],
) -> Analysis:
    """Add the same-scan network to the `lagged` fields, if any. `about` describes the run."""
    lagged, about = dict(lagged), dict(about)
    data = _data(scans, lagged.pop("effects", np.zeros((len(scans.names), 0))))
    # Scans keep their numbers in the original run.
    for part in (data, *(lagged[name] for name in ("network", "changes") if lagged)):
        skipped = about.get("first_scan", 1) - 1
        part.coords["scan"] = (part["scan"].dims, part["scan"].values + skipped)
    dates = about.pop("dates", None)
    if dates is not None and len(dates):
        data.coords["date"] = "scan", pd.DatetimeIndex(dates).to_numpy()
    lagged |= {name: dated(lagged[name], data) for name in ("network", "changes") if lagged}
    used = asdict(settings) | ({} if lagged else {"lags": 0})
    data = data.assign_attrs(about)
    same_scan = dated(same_scan_of(data, used), data)
    # A filter harms lags alone.
    warnings = [scans.filtered if lagged else lags_left_out, *lagged.pop("warnings", [])]
    return Analysis(
        **lagged,
        same_scan=same_scan,
        data=data,
        settings=used,
        lags_left_out=lags_left_out,
        lags_asked=settings.lags if lags_left_out else 0,
        warnings=[*filter(None, warnings), *scans.notes, *same_scan_warnings(same_scan)],
    )


def _data(scans: Scans, effects: np.ndarray) -> xr.Dataset:
    rows, count, table = len(scans.series), len(scans.regressor_names), ("scan", "series")
    effects = effects.reshape(len(effects), effects.shape[1] // max(count, 1), count)
    usable = scans.design.usable if isinstance(scans, Run) else ~scans.censored
    data = xr.Dataset(
        {
            "standardised": (table, np.where(scans.censored[:, None], np.nan, scans.series)),
            "drift": (table, scans.drift),
            "scale": ("series", scans.scale[0]),
            "censored": ("scan", scans.censored),
            "usable": ("scan", np.pad(usable, (rows - len(usable), 0))),
            "regressors": (("scan", "regressor"), scans.regressors),
            "effects": (("series", "delay", "regressor"), effects),
        },
        {
            "scan": np.arange(1, rows + 1),
            "series": scans.names,
            "regressor": np.array(scans.regressor_names, str),
            "delay": np.arange(effects.shape[1]),
        },
    )
    if scans.confounds.size:
        data["confounds"] = ("scan", "confound"), scans.confounds.to_numpy(float)
        data.coords["confound"] = np.array(scans.confounds.columns, str)
    if scans.all_names != scans.names:
        data.attrs["all_regions"] = scans.all_names
    if scans.runs[-1] == 1:
        return data
    return data.assign(scale=(table, scans.scale)).assign_coords(run=("scan", scans.runs))

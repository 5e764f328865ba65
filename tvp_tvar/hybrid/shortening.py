"""A result as it would be if its run had ended sooner."""

import numpy as np
import pandas as pd

from tvp_core.errors import InputError
from tvp_tvar.hybrid.analysis import analyse
from tvp_tvar.hybrid.result import Analysis
from tvp_tvar.hybrid.same_scan.series import raw_series
from tvp_tvar.hybrid.standardising import FEWEST_SCANS


def shortened(result: Analysis, scans: int, with_lags: bool) -> Analysis:
    """Analyse a result's first so many usable scans again. Lags are sampled only `with_lags`."""
    data, settings = result.data, result.settings | {"test_change": False}
    usable = data["usable"].values if with_lags else ~data["censored"].values
    if "selected" in data:
        chosen = data["selected"].values
        first = chosen & (np.cumsum(chosen & usable) <= max(scans, FEWEST_SCANS))
        return Analysis(data=data.assign(selected=("scan", first)), settings=settings, warnings=[])

    end = int(np.searchsorted(np.cumsum(usable), max(scans, FEWEST_SCANS))) + 1
    run = data["run"].values if "run" in data.coords else np.ones(len(usable))
    rows = np.arange(min(end, len(usable)))
    parts = [rows[run[rows] == number] for number in np.unique(run[rows])]
    removed = data.sizes.get("confound", 0)
    if len(parts) > 1 and usable[parts[-1]].sum() < 2 * (FEWEST_SCANS + removed):
        parts.pop()  # a stub of a joined run
    raw = raw_series(data)
    if not with_lags:
        # The same-scan networks remove drift and confounds themselves, from any series.
        kept = np.concatenate(parts)
        scaled = ("scan", "series"), (raw / data["scale"].values)[kept]
        cut = data.isel(scan=kept).assign(standardised=scaled, drift=lambda cut: 0 * cut["drift"])
        return Analysis(data=cut, settings=settings | {"lags": 0}, warnings=[])

    def by_run(name: str) -> list[np.ndarray] | None:
        return [data[name].values[part] for part in parts] if name in data else None

    again = analyse(
        [pd.DataFrame(raw[part], columns=data["series"].values) for part in parts],
        censor=by_run("censored"),
        regressors=by_run("regressors"),
        confounds=by_run("confounds"),
        tr=result.tr,
        progress=False,
        **settings,
    )
    if not again.has_lags:
        raise InputError(f"a run cannot be cut to {scans} scans. {again.lags_left_out}")
    return again

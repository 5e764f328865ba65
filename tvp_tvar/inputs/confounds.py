"""Removing confounds, trends and unwanted frequencies from a run's series."""

from itertools import pairwise
from typing import Any

import numpy as np

from tvp_core.errors import InputError
from tvp_tvar.inputs.gaps import without_gaps

_FILTER_PADDING = 33  # scans that nilearn's fifth-order Butterworth filters need, at most
_LEAST_FREEDOM = 10  # scans beyond the number of confounds


def cleaned_by_run(
    values: np.ndarray,
    confounds: np.ndarray,
    censored: np.ndarray,
    joins: list[int],
    band: dict[str, float],
    tr: float,
    detrend: bool,
    place: object,
) -> np.ndarray:
    parts = []
    for start, end in pairwise([0, *joins, len(values)]):
        own, gaps = confounds[start:end], censored[start:end]
        # A column that only marks a censored scan costs nothing.
        count = int(own[~gaps].any(axis=0).sum())
        if count + min(values.shape[1], _LEAST_FREEDOM) >= (~gaps).sum():
            raise InputError(f"{place}: {(~gaps).sum()} scans are too few for {count} confounds.")
        if band:
            _check_band(band, tr, end - start, place)
        parts.append(cleaned(values[start:end], own, gaps, band, tr if band else None, detrend))
    return np.vstack(parts)


def cleaned(
    series: np.ndarray,
    confounds: np.ndarray,
    censored: np.ndarray,
    band: dict[str, float],
    tr: float | None,
    detrend: bool,
) -> np.ndarray:
    """Filter and detrend the series and the confounds alike, then regress the confounds out.

    Both are (scans, columns). `band` holds `high_pass` and `low_pass` in Hz, if wanted. No value
    of a `censored` scan is used: a straight line bridges it for the filter, and in the result.
    """
    from nilearn.signal import clean

    kept = ~censored
    # Centred, since a filter would turn a constant region into rounding noise that looks like data.
    known = series[kept] if censored.any() else series
    series = series - np.where(np.ptp(known, axis=0) > 0, known.mean(axis=0), known[0])
    settings: dict[str, Any] = {"detrend": detrend, "standardize": None, "t_r": tr, **band}
    if not censored.any():
        return clean(series, confounds=confounds if confounds.size else None, **settings)
    # nilearn's own censoring would detrend as if the kept scans were evenly spaced.
    both = _bridged(np.hstack([series, confounds]), censored)
    series, nuisance = np.hsplit(clean(both, **settings), [series.shape[1]])
    series = series - series[kept].mean(axis=0)
    if detrend:
        nuisance = np.column_stack([nuisance, np.arange(len(series))])
    if nuisance.size:
        series[kept] = clean(
            series[kept], confounds=nuisance[kept], detrend=False, standardize=None
        )
    return _bridged(series, censored)


def _bridged(values: np.ndarray, gaps: np.ndarray) -> np.ndarray:
    return without_gaps(np.where(gaps[:, None], np.nan, values))


def _check_band(band: dict[str, float], tr: float, scans: int, place: object) -> None:
    for key, frequency in band.items():
        if frequency >= 0.5 / tr:
            raise InputError(
                f"{place}: `{key}` is {frequency} Hz, but scans {tr:g} s apart hold only "
                f"frequencies below {0.5 / tr:g} Hz."
            )
    if band.get("high_pass", 0) >= band.get("low_pass", np.inf):
        raise InputError(f"{place}: `high_pass` must be below `low_pass`, or nothing passes.")
    if scans <= _FILTER_PADDING:
        raise InputError(f"{place}: {scans} scans are too few to filter.")

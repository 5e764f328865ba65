"""Seeing in the spectrum of series that they were low-pass filtered."""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tvp_tvar.shared.cautions import Caution

_BANDS = 10
_FEWEST_SCANS = 40
_EMPTY_BAND = 2e-3  # of the fullest band's power
_WINDOW = 2 * _BANDS + 1
_CLEAN_SHARE = 0.1
_SERIES_SAMPLED, _WINDOWS_SAMPLED = 30, 300

LOW_PASS_HARM = (
    "A low-pass filter mixes each value with its past and future, which creates lagged "
    "connections between independent series. Use unfiltered series if you can."
)


def low_pass_warning(y: Any) -> str:
    """Return a warning if (scans, series) values lack their high frequencies, and otherwise ""."""
    edge = low_pass_edge(y)
    if not edge:
        return ""
    return Caution(
        "low_pass",
        f"The series have almost no power above {edge:g} cycles a scan, "
        f"so they seem to be low-pass filtered or smoothed. {LOW_PASS_HARM}",
    )


def low_pass_edge(y: Any) -> float:
    """Return the cycles a scan above which (scans, series) values have almost no power, or else 0.

    Censored scans are rows of NaN. The longest stretch between them is judged, and then short
    windows, since a scan that was dropped or overwritten leaves a jump with every frequency in it.
    """
    values = np.asarray(y, dtype=float).reshape(len(y), -1)
    if len(values) < _FEWEST_SCANS:
        return 0
    longest = _longest_stretch(values)
    edge = _empty_above(longest[None]) if len(longest) >= _FEWEST_SCANS else 0
    few = values[:, :: -(-values.shape[1] // _SERIES_SAMPLED)]
    windows = sliding_window_view(few, _WINDOW, axis=0).swapaxes(1, 2)
    windows = windows[:: -(-len(windows) // _WINDOWS_SAMPLED)]
    windows = windows[np.isfinite(windows).all(axis=(1, 2))]
    if not edge and len(windows) >= _BANDS:
        edge = _empty_above(windows)
    return edge


def _empty_above(windows: np.ndarray) -> float:
    """Return where the power ends in a tenth or more of (windows, scans, series), or else 0."""
    # Differences, so that a drift or a random walk does not pass for a filter.
    changes = np.diff(windows, axis=1)
    varying = np.ptp(changes, axis=1) > 0
    used = varying.any(axis=0)
    changes = changes[varying[:, used].all(axis=1)][..., used]
    if not changes.size:
        return 0
    changes = changes - changes.mean(axis=1, keepdims=True)
    changes /= np.abs(changes).max(axis=1, keepdims=True)
    power = np.abs(np.fft.rfft(np.blackman(changes.shape[1])[:, None] * changes, axis=1))[:, 1:]
    typical = np.median(power**2 / (power**2).sum(axis=1, keepdims=True), axis=2)
    bands = np.array([np.median(band, axis=1) for band in np.array_split(typical, _BANDS, axis=1)])
    empty = bands < _EMPTY_BAND * bands.max(axis=0)
    empty &= np.arange(_BANDS)[:, None] > bands.argmax(axis=0)
    if len(windows) > 1:  # in a short window, one band is often empty by chance
        empty = np.logical_and.accumulate(empty[::-1])[::-1] & empty[-2]
    return float(np.argmax(empty.mean(axis=1) >= _CLEAN_SHARE) / (2 * _BANDS))


def _longest_stretch(values: np.ndarray) -> np.ndarray:
    gaps = np.flatnonzero(~np.isfinite(values).all(axis=1))
    edges = np.concatenate([[-1], gaps, [len(values)]])
    longest = np.diff(edges).argmax()
    return values[edges[longest] + 1 : edges[longest + 1]]

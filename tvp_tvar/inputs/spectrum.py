"""Seeing in the spectrum of series that they were low-pass filtered."""

from typing import Any

import numpy as np

_BANDS = 10
_FEWEST_SCANS = 40
_EMPTY_BAND = 2e-3  # of the fullest band's power

LOW_PASS_HARM = (
    "A low-pass filter mixes each value with its past and future, which creates connections "
    "between independent series. Use unfiltered series if you can."
)


def low_pass_warning(y: Any) -> str:
    """A warning if the series, as (scans, series), lack their high frequencies; otherwise "".

    Censored scans are rows of NaN: the longest stretch between them is judged.
    """
    values = _longest_stretch(np.asarray(y, dtype=float).reshape(len(y), -1))
    # Differences, so that a drift or a random walk does not pass for a filter.
    changes = np.diff(values, axis=0)
    if len(values) < _FEWEST_SCANS or not (varying := np.ptp(changes, axis=0) > 0).any():
        return ""
    changes = changes[:, varying] - changes[:, varying].mean(axis=0)
    tapered = np.blackman(len(changes))[:, None] * changes / np.abs(changes).max(axis=0)
    power = np.abs(np.fft.rfft(tapered, axis=0)[1:]) ** 2
    typical = np.median(power / power.sum(axis=0), axis=1)
    bands = np.array([np.median(band) for band in np.array_split(typical, _BANDS)])
    empty = (bands < _EMPTY_BAND * bands.max()) & (np.arange(_BANDS) > bands.argmax())
    if not empty.any():
        return ""
    return (
        f"The series have almost no power above {empty.argmax() / (2 * _BANDS):g} cycles a scan, "
        f"so they seem to be low-pass filtered or smoothed. {LOW_PASS_HARM}"
    )


def _longest_stretch(values: np.ndarray) -> np.ndarray:
    gaps = np.flatnonzero(~np.isfinite(values).all(axis=1))
    edges = np.concatenate([[-1], gaps, [len(values)]])
    longest = np.diff(edges).argmax()
    return values[edges[longest] + 1 : edges[longest + 1]]

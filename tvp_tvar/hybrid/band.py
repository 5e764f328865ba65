"""The band of frequencies in which series have power, and keeping other signals within it."""

import numpy as np
from scipy import fft, ndimage

from tvp_tvar.inputs.spectrum import low_pass_edge

# Filling gaps takes memory as the square of the length, so no more scans are taken at once.
LONGEST_PIECE = 2_000
_EMPTY, _REFILLS = 1e-4, 3
# A cosine has passed a filter whole if it has this share of the typical power, and was stopped if
# it has less than that share of so much.
_PASSED, _STOPPED = 0.3, 0.05


def filtered_like(signals: np.ndarray, series: np.ndarray, kept: np.ndarray) -> np.ndarray:
    """Return one run's (scans, K) signals with the filter that its (scans, N) series have passed.

    Regressing out an unfiltered signal would put its fast part into every region, at the times at
    which it moves (Hallquist et al. 2013), and that passes for change. The filter is not known, so
    its gain is read from the series' spectrum. Without a low-pass filter nothing is changed.
    """
    if not signals.size or not low_pass_edge(np.where(kept[:, None], series, np.nan)):
        return signals
    some, used = series[:LONGEST_PIECE], kept[:LONGEST_PIECE]
    if used.sum() < 2:
        return signals
    unit = np.zeros(some.shape)
    line = np.vander(np.flatnonzero(used), 2)
    unit[used] = some[used] - line @ np.linalg.lstsq(line, some[used])[0]
    unit /= np.maximum(np.abs(unit).max(axis=0), np.finfo(float).tiny)
    power = common_power(cosine_waves(unit, used))
    power = np.interp(np.linspace(0, 1, len(signals)), np.linspace(0, 1, len(power)), power)
    # The band is judged by the changes between scans, in which a drift has little power.
    of_changes = power * np.sin(np.linspace(0, np.pi / 2, len(power))) ** 2
    typical = np.median(power[of_changes >= 0.01 * of_changes.max()])
    passed = np.minimum(power / (_PASSED * typical), 1)

    waves = fft.dct(signals - signals.mean(axis=0), axis=0, norm="ortho")
    # Mixtures of the signals can be made of any band that they keep a trace of, so none is left.
    gain = np.where(passed > _STOPPED, np.sqrt(passed), 0)
    return signals.mean(axis=0) + fft.idct(waves * gain[:, None], axis=0, norm="ortho")


def common_power(waves: np.ndarray) -> np.ndarray:
    """Return the regions' common spectrum, smoothed, from their (cosines, N) coefficients."""
    power = ndimage.gaussian_filter1d((waves**2).mean(axis=1), max(len(waves) / 60, 2))
    return np.maximum(power, 1e-12)


def cosine_waves(values: np.ndarray, kept: np.ndarray) -> np.ndarray:
    """Return the cosine coefficients of (scans, N) values, with gaps filled as is likeliest.

    A filling that ignored the spectrum would put power where a filter left none.
    """
    waves = fft.dct(values, axis=0, norm="ortho")
    if kept.all() or not kept.any():
        return waves
    gaps = fft.dct(np.eye(len(kept))[:, ~kept], axis=0, norm="ortho")
    for _ in range(_REFILLS):
        power = common_power(waves)
        weighted = gaps.T / np.maximum(power, _EMPTY * power.max())
        waves = waves - gaps @ np.linalg.solve(weighted @ gaps, weighted @ waves)
    return waves

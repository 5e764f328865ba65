"""The whole path of the time-varying loading at once: its likelihood and its joint draw.

All three configurations are one state-space model. States are grouped into K channels of J; a
channel's signal is its states times their design; and the whitened observation is
`mixing @ signal` plus unit noise. The channels are the series when the response loading varies
(`per_series`), and otherwise the factors.
"""

import math

import numpy as np

from tvp_core.kernels.arrays import (
    add_combination,
    add_scaled,
    copy,
    dot,
    fill,
    flat,
    reshaped,
    take,
)
from tvp_core.kernels.compiler import inlined, routine, step
from tvp_core.kernels.lanes import Cells, log, sqrt
from tvp_core.kernels.linalg import add_product, cholesky, invert_lower, multiply
from tvp_core.kernels.random import fill_normal


@inlined
def loading_index(channel: int, member: int, per_series: bool) -> tuple[int, int]:
    """The (column, row) of the loading that a state stands for."""
    return (member, channel) if per_series else (channel, member)


@step
def set_observation(
    mixing: Cells,
    observed: Cells,
    constant: Cells,
    response: Cells,
    whitener: Cells,
    target: Cells,
    per_series: bool,
    scratch: Cells,
) -> None:
    """mixing (M, K), observed (T, M), and the deviance at each t that no state can change.

    Through R < N factors only R directions of y are reached, so M = R.
    """
    rank, n_series = response.shape[:2]
    n_times, n_observed = observed.shape
    fill(constant, n_series * math.log(2.0 * math.pi))
    for n in range(n_series):
        log_scale = -2.0 * log(whitener[n, n])
        for t in range(n_times):
            constant[t] += log_scale
    if n_observed == n_series:
        multiply(observed, target.T, whitener.T)
        if per_series:
            copy(mixing, whitener, 1.0)
        else:
            multiply(mixing, whitener, reshaped(response, (rank, n_series)).T)
        return
    basis, scratch = take(scratch, (rank, n_series))
    whitened, scratch = take(scratch, (n_times, n_series))
    multiply(basis, reshaped(response, (rank, n_series)), whitener.T)
    fill(mixing, 0.0)
    for r in range(rank):  # Gram-Schmidt, which unlike Cholesky survives nearly equal columns
        for s in range(r):
            mixing[s, r] = dot(basis[s], basis[r])
            add_scaled(basis[r], basis[s], -mixing[s, r])
        mixing[r, r] = sqrt(dot(basis[r], basis[r]))
        copy(basis[r], basis[r], 1.0 / mixing[r, r])
    multiply(whitened, target.T, whitener.T)
    multiply(observed, whitened, basis.T)
    for t in range(n_times):
        constant[t] += dot(whitened[t], whitened[t]) - dot(observed[t], observed[t])


@routine
def _by_channel(
    design: Cells, q: Cells, prior_variance: np.ndarray, per_series: bool, scratch: Cells
) -> tuple[Cells, Cells, Cells]:
    """The design as (T, K, J), and the first and later steps' variances as (2, K J)."""
    channels, members = loading_index(q.shape[0], q.shape[1], per_series)
    weights, scratch = take(scratch, (design.shape[2], channels, members))
    variances, scratch = take(scratch, (2, q.size))
    for k in range(channels):
        for j in range(members):
            r, i = loading_index(k, j, per_series)
            variances[0, k * members + j] = prior_variance[i]
            variances[1, k * members + j] = q[r, i]
            row = design[r, 0 if per_series else i]
            for t in range(row.size):
                weights[t, k, j] = row[t]
    return weights, variances, scratch


@routine
def _filter(
    weights: Cells,
    variances: Cells,
    mixing: Cells,
    innovations: Cells,
    kicks: Cells,
    gains: Cells,
    readouts: Cells,
    pivots: Cells,
    predicted: Cells,
    scratch: Cells,
) -> None:
    """Kalman's filter, for a state that also gets the known steps `kicks`.

    Observations go in as `innovations` and come out as whitened innovations, whose standard
    deviations were `pivots`. `kicks`, `gains` and `readouts` have T entries, or one that is reused.
    """
    n_times, channels, members = weights.shape
    n_observed, size = len(mixing), channels * members
    mean, scratch = take(scratch, (channels, members))
    covariance, scratch = take(scratch, (size, size))
    with_state, scratch = take(scratch, (channels, size))
    of_signal, scratch = take(scratch, (channels, channels))
    half, scratch = take(scratch, (n_observed, channels))
    root, scratch = take(scratch, (n_observed, n_observed))
    inverse, scratch = take(scratch, (n_observed, n_observed))
    error, scratch = take(scratch, (n_observed,))
    fill(mean, 0.0)
    fill(covariance, 0.0)
    for t in range(n_times):
        kept = min(t, len(gains) - 1)
        weight, gain, readout = weights[t], gains[kept], readouts[kept]
        add_scaled(flat(mean), kicks[kept], 1.0)
        for a in range(size):
            covariance[a, a] += variances[min(t, 1), a]
        fill(with_state, 0.0)
        for k in range(channels):
            predicted[t, k] = dot(weight[k], mean[k])
            add_combination(with_state[k], covariance[k * members :], weight[k])
            for other in range(k + 1):
                of_signal[k, other] = dot(weight[other], with_state[k, other * members :])
                of_signal[other, k] = of_signal[k, other]
        multiply(half, mixing, of_signal)
        multiply(root, half, mixing.T)
        for m in range(n_observed):
            root[m, m] += 1.0
            error[m] = innovations[t, m] - dot(mixing[m], predicted[t])
        cholesky(root)
        invert_lower(inverse, root)
        for m in range(n_observed):
            innovations[t, m] = dot(inverse[m], error)
            pivots[t, m] = root[m, m]
        multiply(readout, inverse, mixing)
        multiply(gain, readout, with_state)
        add_combination(flat(mean), gain, innovations[t])
        add_product(covariance, gain.T, gain, -1.0)


@step
def filter_path(
    deviance: Cells,
    predicted: Cells,
    design: Cells,
    q: Cells,
    prior_variance: np.ndarray,
    mixing: Cells,
    observed: Cells,
    per_series: bool,
    scratch: Cells,
) -> None:
    """Add each t's deviance given the past, path integrated out; predicted (T, K) is the signal."""
    weights, variances, scratch = _by_channel(design, q, prior_variance, per_series, scratch)
    n_times, n_observed = observed.shape
    kicks, scratch = take(scratch, (1, q.size))
    gains, scratch = take(scratch, (1, n_observed, q.size))
    readouts, scratch = take(scratch, (1, n_observed, mixing.shape[1]))
    pivots, scratch = take(scratch, observed.shape)
    fill(kicks, 0.0)
    _filter(
        weights, variances, mixing, observed, kicks, gains, readouts, pivots, predicted, scratch
    )
    for t in range(n_times):
        deviance[t] += dot(observed[t], observed[t])
        for m in range(n_observed):
            deviance[t] += 2.0 * log(pivots[t, m])


@step
def draw_path(
    path: Cells,
    design: Cells,
    q: Cells,
    prior_variance: np.ndarray,
    mixing: Cells,
    observed: Cells,
    per_series: bool,
    streams: np.ndarray,
    scratch: Cells,
) -> None:
    """Step 1, by Durbin and Koopman (2002): the distribution of FFBS without its factorisations."""
    weights, variances, scratch = _by_channel(design, q, prior_variance, per_series, scratch)
    n_times, channels, members = weights.shape
    n_observed = len(mixing)
    kicks, scratch = take(scratch, (n_times, q.size))
    innovations, scratch = take(scratch, observed.shape)
    gains, scratch = take(scratch, (n_times, n_observed, q.size))
    readouts, scratch = take(scratch, (n_times, n_observed, channels))
    pivots, scratch = take(scratch, observed.shape)
    predicted, scratch = take(scratch, (n_times, channels))
    deviations, scratch = take(scratch, variances.shape)
    cumulant, scratch = take(scratch, (channels, members))
    fill_normal(kicks, streams)
    fill_normal(innovations, streams)
    add_scaled(flat(innovations), flat(observed), 1.0)
    for a in range(q.size):
        deviations[0, a], deviations[1, a] = sqrt(variances[0, a]), sqrt(variances[1, a])
    for t in range(n_times):
        for a in range(q.size):
            kicks[t, a] *= deviations[min(t, 1), a]
    _filter(
        weights, variances, mixing, innovations, kicks, gains, readouts, pivots, predicted, scratch
    )
    fill(cumulant, 0.0)
    for t in range(n_times - 1, -1, -1):
        for m in range(n_observed):
            innovations[t, m] -= dot(gains[t, m], flat(cumulant))
        for k in range(channels):
            add_scaled(cumulant[k], weights[t, k], dot(innovations[t], readouts[t, :, k]))
        for a in range(q.size):
            kicks[t, a] += variances[min(t, 1), a] * flat(cumulant)[a]
    for k in range(channels):
        for j in range(members):
            row, position = path[loading_index(k, j, per_series)], 0.0
            for t in range(n_times):
                position += kicks[t, k * members + j]
                row[t] = position

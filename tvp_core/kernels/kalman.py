"""The whole path of the time-varying loading at once: its likelihood and its joint draw.

All three configurations are one state-space model. States are grouped into K channels of J; a
channel's signal is its states times their design; and the whitened observation is
`mixing @ signal` plus unit noise. The channels are the series when the response loading varies
(`per_series`), and otherwise the factors. So the paper's y_t = Z_t b_t + e_t becomes

    observed_t = mixing @ signal_t + N(0, I),    signal_t[k] = weights_t[k]' b_t[k]
"""

import math
from typing import NamedTuple

import numpy as np

from tvp_core.kernels.arrays import (
    add_combination,
    add_scaled,
    copy,
    dot,
    fill,
    flat,
    rescale,
    reshaped,
    set_combination,
    take,
)
from tvp_core.kernels.compiler import inlined, routine, step
from tvp_core.kernels.lanes import Cells, log, sqrt
from tvp_core.kernels.linalg import by_cell, cholesky, downdate, invert_lower, multiply
from tvp_core.kernels.random import fill_normal


@inlined
def loading_index(channel: int, member: int, per_series: bool) -> tuple[int, int]:
    """Return the (column, row) of the loading that a state stands for."""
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
    """Set mixing (M, K), observed (T, M), and the deviance at each t that no state can change.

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
        rescale(basis[r], 1.0 / mixing[r, r])
    multiply(whitened, target.T, whitener.T)
    multiply(observed, whitened, basis.T)
    for t in range(n_times):
        constant[t] += dot(whitened[t], whitened[t]) - dot(observed[t], observed[t])


class _Pass(NamedTuple):
    """What the filter reads and writes. The last three have T entries, or one that is reused."""

    weights: Cells  # (T, K, J)
    variances: Cells  # (2, K J): of the first state, and of each later increment
    mixing: Cells  # (M, K)
    innovations: Cells  # (T, M): observations going in, whitened innovations coming out
    pivots: Cells  # (T, M): the innovations' standard deviations
    predicted: Cells  # (T, K): the signal, given the past
    increments: Cells  # (T, K J): known amounts by which the state moves as well
    gains: Cells  # (T, M, K J): each whitened innovation's covariance with the state
    readouts: Cells  # (T, M, K): `mixing`, whitened like the innovations


@routine
def _new_pass(
    design: Cells,
    q: Cells,
    prior_variance: np.ndarray,
    mixing: Cells,
    observed: Cells,
    per_series: bool,
    kept: int,
    scratch: Cells,
) -> tuple[_Pass, Cells]:
    channels, members = loading_index(q.shape[0], q.shape[1], per_series)
    n_times, n_observed = observed.shape
    weights, scratch = take(scratch, (n_times, channels, members))
    variances, scratch = take(scratch, (2, q.size))
    pivots, scratch = take(scratch, observed.shape)
    predicted, scratch = take(scratch, (n_times, channels))
    increments, scratch = take(scratch, (kept, q.size))
    gains, scratch = take(scratch, (kept, n_observed, q.size))
    readouts, scratch = take(scratch, (kept, n_observed, channels))
    for k in range(channels):
        for j in range(members):
            r, i = loading_index(k, j, per_series)
            variances[0, k * members + j] = prior_variance[i]
            variances[1, k * members + j] = q[r, i]
            row = design[r, 0 if per_series else i]
            for t in range(n_times):
                weights[t, k, j] = row[t]
    given = weights, variances, mixing, observed
    return _Pass(*given, pivots, predicted, increments, gains, readouts), scratch


@inlined
def _filter(arrays: _Pass, n_observed: int, channels: int, members: int, scratch: Cells) -> None:
    size, mixing = channels * members, reshaped(arrays.mixing, (n_observed, channels))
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
    for t in range(len(arrays.weights)):
        kept = min(t, len(arrays.gains) - 1)
        weight = reshaped(arrays.weights[t], mean.shape)
        gain = reshaped(arrays.gains[kept], (n_observed, size))
        readout = reshaped(arrays.readouts[kept], mixing.shape)
        innovation, signal = reshaped(arrays.innovations[t], error.shape), arrays.predicted[t]
        for a in range(size):
            flat(mean)[a] += arrays.increments[kept, a]
            covariance[a, a] += arrays.variances[min(t, 1), a]
        for k in range(channels):
            signal[k] = dot(weight[k], mean[k])
            set_combination(
                with_state[k], reshaped(covariance[k * members :], (members, size)), weight[k]
            )
        for k in range(channels):
            by_channel = reshaped(with_state[k], mean.shape)
            for other in range(k + 1):
                of_signal[k, other] = of_signal[other, k] = dot(weight[other], by_channel[other])
        multiply(half, mixing, of_signal)
        multiply(root, half, mixing.T)
        for m in range(n_observed):
            root[m, m] += 1.0
            error[m] = innovation[m] - dot(mixing[m], signal)
        cholesky(root)
        invert_lower(inverse, root)
        for m in range(n_observed):
            innovation[m], arrays.pivots[t, m] = dot(inverse[m], error), root[m, m]
        multiply(readout, inverse, mixing)
        multiply(gain, readout, with_state)
        add_combination(flat(mean), gain, innovation)
        downdate(covariance, gain)


@inlined
def _smooth(arrays: _Pass, n_observed: int, channels: int, members: int, scratch: Cells) -> None:
    """Add each increment's posterior mean, Q r_t. `cumulant` is Durbin and Koopman's r_t."""
    cumulant, scratch = take(scratch, (channels, members))
    smoothed_error, scratch = take(scratch, (n_observed,))
    fill(cumulant, 0.0)
    for t in range(len(arrays.weights) - 1, -1, -1):
        for m in range(n_observed):
            smoothed_error[m] = arrays.innovations[t, m] - dot(flat(cumulant), arrays.gains[t, m])
        for k in range(channels):
            weighted = dot(smoothed_error, arrays.readouts[t, :, k])
            for j in range(members):
                a = k * members + j
                cumulant[k, j] += weighted * arrays.weights[t, k, j]
                arrays.increments[t, a] += arrays.variances[min(t, 1), a] * cumulant[k, j]


@inlined
def _sized_pass(
    arrays: _Pass, n_observed: int, channels: int, members: int, scratch: Cells
) -> None:
    _filter(arrays, n_observed, channels, members, scratch)
    if len(arrays.increments) > 1:
        _smooth(arrays, n_observed, channels, members, scratch)


@routine
def _pass_of_any_size(scratch: Cells, arrays: _Pass) -> None:
    _, channels, members = arrays.weights.shape
    _sized_pass(arrays, len(arrays.mixing), channels, members, scratch)


@routine
def _pass_in_lanes(scratch: Cells, arrays: _Pass) -> None:
    """Run the filter's pass for eight chains.

    The branches run the same code. Stating the Monte Carlo study's threes lets the compiler unroll
    loops whose set-up would otherwise cost more than their work.
    """
    n_observed, (_, channels, members) = len(arrays.mixing), arrays.weights.shape
    if n_observed == 3 and members == 3:
        _sized_pass(arrays, 3, channels, 3, scratch)
    elif n_observed == 3 and channels == 3:
        _sized_pass(arrays, 3, 3, members, scratch)
    else:
        _sized_pass(arrays, n_observed, channels, members, scratch)


# Kalman's filter, and the backward recursion if the gains were kept.
_run_pass = by_cell(_pass_of_any_size, _pass_in_lanes)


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
    arrays, scratch = _new_pass(design, q, prior_variance, mixing, observed, per_series, 1, scratch)
    fill(arrays.increments, 0.0)
    _run_pass(scratch, arrays)
    copy(predicted, arrays.predicted, 1.0)
    for t in range(len(observed)):
        deviance[t] += dot(observed[t], observed[t])
        for pivot in arrays.pivots[t]:
            deviance[t] += 2.0 * log(pivot)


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
    """Step 1: the path given y, by the simulation smoother of Durbin and Koopman (2002).

    For a path b+ and data y+ drawn from the prior, b+ + E[b | y - y+] has the distribution of the
    paper's forward filtering and backward sampling, and needs none of its factorisations.
    """
    n_times = len(observed)
    noisy, scratch = take(scratch, observed.shape)
    arrays, scratch = _new_pass(
        design, q, prior_variance, mixing, noisy, per_series, n_times, scratch
    )
    deviations, scratch = take(scratch, (2, q.size))
    increments, (_, channels, members) = arrays.increments, arrays.weights.shape
    fill_normal(increments, streams)
    fill_normal(noisy, streams)
    add_scaled(flat(noisy), flat(observed), 1.0)
    for a in range(deviations.size):
        flat(deviations)[a] = sqrt(flat(arrays.variances)[a])
    for t in range(n_times):
        for a in range(q.size):
            increments[t, a] *= deviations[min(t, 1), a]
    _run_pass(scratch, arrays)
    for k in range(channels):
        for j in range(members):
            row, position = path[loading_index(k, j, per_series)], 0.0
            for t in range(n_times):
                position += increments[t, k * members + j]
                row[t] = position

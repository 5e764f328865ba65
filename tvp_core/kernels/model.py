"""The model's mean, y_t = B1 f_t, and what the likelihood says about its parts."""

from tvp_core.kernels.arrays import copy, flat, reshaped, set_weighted_sum, take
from tvp_core.kernels.compiler import inlined, step
from tvp_core.kernels.lanes import Cells
from tvp_core.kernels.linalg import multiply


@inlined
def _subtract_from(out: Cells, source: Cells) -> None:
    """Set out = source - out."""
    target, cells = flat(out), flat(source)
    for i in range(target.size):
        target[i] = cells[i] - target[i]


@step
def set_design(design: Cells, lagged: Cells, other: Cells, over_lags: bool) -> None:
    """Set the design (R, I, T) to the lagged series (P, N, T), summed over lags or series by
    `other`.
    """
    for i in range(design.shape[1]):
        rows = lagged[:, i] if over_lags else lagged[i]
        if other.shape[2] == 1:
            multiply(design[:, i], reshaped(other, other.shape[:2]), rows)
        else:
            for r in range(len(design)):
                set_weighted_sum(design[r, i], rows, other[r])


@step
def set_factors(factors: Cells, design: Cells, loading: Cells) -> None:
    """Set the factors, f_t[r] = design[r, :, t]' B[:, r]."""
    for r in range(len(factors)):
        set_weighted_sum(factors[r], design[r], loading[r])


@step
def set_residual(residual: Cells, target: Cells, response: Cells, factors: Cells) -> None:
    """Set the residual, e_t = y_t - B1 f_t."""
    if response.shape[2] == 1:
        multiply(residual, reshaped(response, response.shape[:2]).T, factors)
    else:
        for n in range(len(target)):
            set_weighted_sum(residual[n], factors, response[:, n])
    _subtract_from(residual, target)


@step
def set_factor_likelihood(
    gram: Cells, score: Cells, response: Cells, precision: Cells, target: Cells, scratch: Cells
) -> None:
    """Set the factors' `score` and `gram`.

    The log likelihood is score' f - f' gram f / 2 at each t. gram is (R, R, T or 1).
    """
    rank, n_series, n_times = response.shape
    weighted, scratch = take(scratch, (n_series, n_times))
    for r in range(rank):
        multiply(weighted, precision, response[r])
        set_weighted_sum(score[r], target, weighted)
        for s in range(r + 1):
            set_weighted_sum(gram[r, s], response[s], weighted)
            copy(gram[s, r], gram[r, s], 1.0)


@step
def set_factor_gradient(gradient: Cells, gram: Cells, score: Cells, factors: Cells) -> None:
    """Set the gradient (R, T) in the factors, which is score - gram f_t, or B1' inv(Omega) e_t."""
    if gram.shape[2] == 1:
        multiply(gradient, reshaped(gram, gram.shape[:2]), factors)
    else:
        for r in range(len(factors)):
            set_weighted_sum(gradient[r], factors, gram[r])
    _subtract_from(gradient, score)


@step
def set_series_gradient(gradient: Cells, precision: Cells, residual: Cells) -> None:
    """Set the gradient (N, T) in the mean of each series, which is inv(Omega) e_t."""
    multiply(gradient, precision, residual)

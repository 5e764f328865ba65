"""The model's mean, and what the likelihood says about its parts.

With f[r, t] = B2[:, r]' X_t B3[:, r], the mean of y_t is B1 f_t. The predictor and temporal
loadings are called inner: f is linear in each, through a `design` made from the other.
"""

from tvp_core.kernels.arrays import add_weighted, copy, fill, take
from tvp_core.kernels.compiler import step
from tvp_core.kernels.lanes import Cells
from tvp_core.kernels.linalg import multiply


@step
def set_design(design: Cells, lagged: Cells, other: Cells, over_lags: bool) -> None:
    """design (R, I, T): the lagged series (P, N, T) summed over lags or series by `other`."""
    fill(design, 0.0)
    for i in range(design.shape[1]):
        for r in range(design.shape[0]):
            for k in range(other.shape[1]):
                row = lagged[k, i] if over_lags else lagged[i, k]
                add_weighted(design[r, i], row, other[r, k], 1.0)


@step
def set_factors(factors: Cells, design: Cells, loading: Cells) -> None:
    fill(factors, 0.0)
    for r in range(design.shape[0]):
        for i in range(design.shape[1]):
            add_weighted(factors[r], design[r, i], loading[r, i], 1.0)


@step
def set_residual(residual: Cells, target: Cells, response: Cells, factors: Cells) -> None:
    copy(residual, target, 1.0)
    for n in range(len(target)):
        for r in range(len(factors)):
            add_weighted(residual[n], factors[r], response[r, n], -1.0)


@step
def set_factor_likelihood(
    gram: Cells, score: Cells, response: Cells, precision: Cells, target: Cells, scratch: Cells
) -> None:
    """The log likelihood is score' f - f' gram f / 2 at each t.

    gram (R, R, T or 1) is B1' inv(Omega) B1, and score (R, T) is B1' inv(Omega) y.
    """
    rank, n_series, n_times = response.shape
    weighted, scratch = take(scratch, (n_series, n_times))
    fill(gram, 0.0)
    fill(score, 0.0)
    for r in range(rank):
        multiply(weighted, precision, response[r])
        for n in range(n_series):
            add_weighted(score[r], target[n], weighted[n], 1.0)
            for s in range(r + 1):
                add_weighted(gram[r, s], response[s, n], weighted[n], 1.0)
        for s in range(r):
            copy(gram[s, r], gram[r, s], 1.0)


@step
def set_factor_pull(pull: Cells, gram: Cells, score: Cells, factors: Cells) -> None:
    """pull (R, T): the gradient of the log likelihood in the factors."""
    copy(pull, score, 1.0)
    for r in range(len(factors)):
        for s in range(len(factors)):
            add_weighted(pull[r], factors[s], gram[r, s], -1.0)


@step
def set_series_pull(pull: Cells, precision: Cells, residual: Cells) -> None:
    """pull (N, T): the gradient of the log likelihood in the mean of each series."""
    multiply(pull, precision, residual)

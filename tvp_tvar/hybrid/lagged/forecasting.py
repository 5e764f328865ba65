"""Carrying the posterior draws beyond the end of a run."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from tvp_tvar.hybrid.lagged import model

_PATHS = 4000
# The tensor's cosines end with the run, so its response goes on as a walk of middling memory.
_RESPONSE_PERSISTENCE = np.median(model.WALK_PERSISTENCE)


def simulate(
    rng: np.random.Generator, posterior: xr.Dataset, recent: np.ndarray, steps: int
) -> np.ndarray:
    """Return (steps, paths, N) rows after `recent` (P, N), with new walks and
    errors on each path.
    """
    draws = _flat(posterior)
    count, n_series = draws["omega"].shape[:2]
    shape = (count, -(-_PATHS // count))
    past = np.broadcast_to(recent[::-1].ravel(), (*shape, recent.size))
    root, tail = np.linalg.cholesky(draws["omega"]), draws["tail"][:, None, None]
    rows = []
    for _, coefficients in zip(range(steps), future_coefficients(rng, posterior), strict=False):
        weights = rng.gamma(tail / 2, 2 / tail, (*shape, 1))
        errors = rng.standard_normal((*shape, n_series)) @ root.mT / np.sqrt(weights)
        rows.append(past @ coefficients.mT + errors)
        past = np.concatenate([rows[-1], past[..., :-n_series]], axis=-1)
    return np.reshape(rows, (steps, -1, n_series))


def future_coefficients(rng: np.random.Generator, posterior: xr.Dataset) -> Iterator[np.ndarray]:
    """Yield each draw's A_t (draws, N, P N) at one scan after another, as its walks go on."""
    draws = _flat(posterior)
    shape = (*draws["omega"].shape[:2], -1)
    steady, kinds = draws["steady"].reshape(shape), draws["walk_kind"].reshape(shape)
    loadings, response = posterior["loadings"].values, draws["response"]
    changing = np.nonzero(kinds >= 0)
    walks = draws["walk"].reshape(shape)[changing]
    walk_sd = model.WALK_SD[kinds[changing]] * posterior["error_sd"].values[changing[1]]
    response_variance = draws["tensor_scale"][:, None, None] ** 2 / len(loadings)
    response_root = np.linalg.cholesky(draws["omega"]) * np.sqrt(response_variance)
    while True:
        steps = walk_sd * rng.standard_normal(len(walks))
        walks = _reverted(walks, steps, model.WALK_PERSISTENCE[kinds[changing]])
        steps = response_root @ rng.standard_normal(response.shape)
        response = _reverted(response, steps, _RESPONSE_PERSISTENCE)
        coefficients = steady.astype(float)
        coefficients[..., : loadings.shape[1]] += response @ loadings
        coefficients[changing] += walks
        yield coefficients


def _reverted(now: np.ndarray, fresh: np.ndarray, persistence: np.ndarray) -> np.ndarray:
    return persistence * now + np.sqrt(1 - persistence**2) * fresh


def _flat(posterior: xr.Dataset) -> dict[str, np.ndarray]:
    return {
        str(name): array.values.reshape(-1, *array.shape[2:])
        for name, array in posterior.items()
        if "chain" in array.dims
    }

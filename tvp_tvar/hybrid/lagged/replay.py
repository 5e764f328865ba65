"""Running a result's chains again, to keep whole draws of the coefficients' paths."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from threadpoolctl import threadpool_limits

from tvp_core.settings import seed_from
from tvp_tvar.dynamics import draws_per_chain
from tvp_tvar.dynamics.draws import Draws
from tvp_tvar.hybrid.lagged.model import Design
from tvp_tvar.hybrid.lagged.recording import Coefficients
from tvp_tvar.hybrid.lagged.sampler import first_state, sweep
from tvp_tvar.hybrid.nuisance import Nuisance
from tvp_tvar.hybrid.preparation import Run, with_lags
from tvp_tvar.hybrid.standardising import Scans
from tvp_tvar.shared.parallel import run_tasks

# Large models keep fewer draws, so that one time's coefficients take at most 400 MB.
_MOST_COEFFICIENTS, _FEWEST_DRAWS = 50_000_000, 10


def replayed_draws(
    data: xr.Dataset,
    settings: dict[str, Any],
    iterations: int,
    times: xr.Coordinates,
    cores: int | None,
) -> Draws:
    """Return the draws of the chains that an `Analysis` with these attributes came from."""
    design, chains = _design_of(data, settings), settings["chains"]
    size, lags = len(design.y), settings["lags"]
    affordable = max(_MOST_COEFFICIENTS // (chains * lags * size**2), _FEWEST_DRAWS)
    count = min(draws_per_chain(chains), affordable, iterations - settings["burn_in"])
    kept = set(np.linspace(iterations - 1, settings["burn_in"], count).astype(int).tolist())
    tasks = [(design, settings["seed"], number, kept) for number in range(1, chains + 1)]
    by_chain = run_tasks(_replay, tasks, cores, "drawing paths")
    parts, omegas = zip(*(draw for chain in by_chain for draw in chain), strict=True)

    places = [
        [np.full(len(part.walks), draw), part.columns // size, part.receivers, part.columns % size]
        for draw, part in enumerate(parts)
    ]
    shape = len(parts), len(design.loadings)
    first_lag = np.eye(lags)[:, :1]  # the only one at which the tensor acts
    scale = data["scale"]
    return Draws(
        names=data["series"].values.tolist(),
        scale=(scale.isel(scan=-1) if "scan" in scale.dims else scale).values,
        times=times,
        chain=np.repeat(np.arange(1, chains + 1), len(kept)),
        omega=np.array(omegas),
        steady=np.array([part.average.reshape(size, lags, size).swapaxes(0, 1) for part in parts]),
        response=np.array([part.response.swapaxes(0, 1) for part in parts]),
        predictor=np.broadcast_to(design.loadings[..., None], (*shape, size, 1)),
        temporal=np.broadcast_to(first_lag, (*shape, lags, 1)),
        walk_places=np.concatenate(places, axis=1),
        walks=np.concatenate([part.walks for part in parts]),
    )


def _replay(
    design: Design, seed: int, number: int, kept: set[int]
) -> list[tuple[Coefficients, np.ndarray]]:
    """Return one chain's coefficients and errors' covariance at each of the `kept` sweeps."""
    rng = np.random.default_rng(seed_from("hybrid chain", seed, number))
    state, draws = first_state(rng, design), []
    for done in range(max(kept) + 1):
        sweep(rng, design, state)
        if done in kept:
            whole = Coefficients.of(design, state)
            small = {
                name: getattr(whole, name).astype(np.float32)
                for name in ("average", "walks", "response")
            }
            # Omega is the scale of Student errors, whose covariance is larger.
            draws.append((whole._replace(**small), state.omega * state.tail / (state.tail - 2)))
    return draws


def _design_of(data: xr.Dataset, settings: dict[str, Any]) -> Design:
    """Rebuild the regression that the sampler saw, from a result's standardised series."""
    censored, names = data["censored"].values, data["series"].values.tolist()
    runs = data["run"].values if "run" in data.coords else np.ones(len(censored), int)
    confounds = data["confounds"].values if "confounds" in data else np.zeros((len(runs), 0))
    with threadpool_limits(1):
        scans = Scans(
            names=names,
            all_names=names,
            series=np.nan_to_num(data["standardised"].values),
            drift=data["drift"].values,
            scale=data["scale"].broadcast_like(data["drift"]).values,
            censored=censored,
            runs=runs,
            nuisance=Nuisance.of_runs(runs, ~censored, settings["drift_period"], confounds),
            confounds=pd.DataFrame(confounds),
            regressor_names=data["regressor"].values.tolist(),
            regressors=data["regressors"].values,
            filtered="",
            notes=[],
        )
        run, _ = with_lags(scans, settings["lags"], data.attrs.get("tr"))
    assert isinstance(run, Run)
    return run.design

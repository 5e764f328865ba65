"""The tensor's three loadings, aligned so that they can be read, and DIC c,2 from them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from tvp_core.errors import InputError
from tvp_core.state import LOADINGS
from tvp_tvar.dynamics import alignment
from tvp_tvar.dynamics.bands import named_band
from tvp_tvar.dynamics.draws import Draws
from tvp_tvar.shared.autoregression import lagged
from tvp_tvar.shared.cautions import Caution
from tvp_tvar.shared.diagnostics import RHAT_SEVERE, r_hat
from tvp_tvar.shared.wording import listed

ROWS = {"response": "receiver", "predictor": "sender", "temporal": "lag"}
# A component is firm if its draws have at least this mean congruence with their own mean.
FIRM = 0.8
_TIMES_CHECKED = 20


def aligned_loadings(
    draws: Draws, series: np.ndarray, chains: Sequence[Any], level: float = 0.9, mode: int = 1
) -> xr.Dataset:
    """Return the loadings that `Selection.loadings` describes.

    `series` holds the (T + P, N) rows that were fitted, and `chains` have `dic` and `p_d`.
    """
    roles = _roles(draws)
    flat = [getattr(draws, name).reshape(*draws.response.shape[:2], -1) for name in roles]
    by_chain = [
        alignment.aligned_within(alignment.rescaled([part[draws.chain == number] for part in flat]))
        for number in range(1, len(chains) + 1)
    ]
    modes = alignment.modes_of(by_chain)
    if mode > len(modes):
        raise InputError(f"mode must be at most {len(modes)}, as many as the chains found")
    members = list(modes[mode - 1].values())
    pooled = alignment.conventional([np.concatenate(parts) for parts in zip(*members, strict=True)])

    found = xr.Dataset(coords=draws.times)
    for name, values in zip(roles, pooled, strict=True):
        unfolded = values.reshape(*values.shape[:2], *getattr(draws, name).shape[2:])
        found.update(_summary(name, unfolded, len(members), level))
    mean = alignment.mean_of(pooled)
    carried = (mean[0][0] ** 2).sum(axis=-1)
    found["share"] = "component", carried / carried.sum()
    found["congruence"] = "component", alignment.congruence(pooled, mean).mean(axis=0)
    mode_of = {chain: number for number, each in enumerate(modes, 1) for chain in each}
    found["mode"] = "chain", [mode_of[position] for position in range(len(chains))]
    for kind in ("c1", "c2"):
        found[f"dic_{kind}"] = "chain", [chain.dic[kind] for chain in chains]
    found["dic_c2_aligned"] = (
        "chain",
        [
            2 * (chain.dic["c2"] - chain.p_d["c2"])
            - _plug_in_deviance(draws, number, loadings, series)
            for number, (chain, loadings) in enumerate(zip(chains, by_chain, strict=True), 1)
        ],
    )
    found = found.assign_coords(
        component=np.arange(1, len(carried) + 1),
        receiver=draws.names,
        sender=draws.names,
        lag=np.arange(1, draws.lags + 1),
        chain=np.arange(1, len(chains) + 1),
    )
    found["r_hat"] = xr.concat([found[f"{name}_r_hat"] for name in roles], "part").max("part")
    found = found.drop_vars([f"{name}_r_hat" for name in roles])
    return found.assign_attrs(level=level, shown_mode=mode, carrier=roles[0])


def loading_warnings(found: xr.Dataset) -> list[str]:
    """Return what a reader of `aligned_loadings` must know before trusting them."""
    warnings: list[str] = []
    modes, shown = found["mode"].values, found.attrs["shown_mode"]
    if modes.max() > 1:
        text = (
            f"The {len(modes)} chains found {modes.max()} different sets of loadings (modes), "
            f"which are not averaged. These are of mode {shown}, from "
            f"{np.count_nonzero(modes == shown)} of the chains, and their bands leave the other "
            "modes out. Read only what all modes share, or fit a lower rank."
        )
        warnings.append(Caution("several_modes", text))
    loose = (found["congruence"] < FIRM) | ~(found["r_hat"] <= RHAT_SEVERE)
    if loose.any():
        text = (
            f"Not firm: component {listed(found['component'].values[loose].tolist())}. Its draws "
            f"differ even when aligned (congruence below {FIRM}, or R-hat above {RHAT_SEVERE}), so "
            "do not interpret it. The rank may be higher than the data support."
        )
        warnings.append(Caution("loose_components", text))
    if found.sizes["lag"] == 1 and found.sizes["component"] > 1:
        text = (
            "With one lag, any mixture of the components fits as well as they do, so they have no "
            "meaning one by one. Read the coefficients' paths, or fit two lags or more."
        )
        warnings.append(Caution("one_lag", text))
    return warnings


def _roles(draws: Draws) -> list[str]:
    """Return the loadings' names, with the one that moves first. If none does, response is."""
    return sorted(LOADINGS, key=lambda name: getattr(draws, name).shape[-1] == 1)


def _summary(name: str, values: np.ndarray, chains: int, level: float) -> dict[str, Any]:
    """Summarise one loading's (D, R, rows, T or 1) draws, in which the chains are equally long."""
    checked = values[..., :: -(-values.shape[-1] // _TIMES_CHECKED)].astype(float)
    # An entry that never moves, as the only lag's does, has no R-hat and needs none.
    with np.errstate(invalid="ignore", divide="ignore"):
        r_hats = r_hat(checked.reshape(chains, -1, *checked.shape[1:]))
    worst = np.fmax.reduce(r_hats.reshape(len(r_hats), -1), axis=1)
    dims: tuple[str, ...] = ("component", ROWS[name])
    if values.shape[-1] > 1:
        dims, values = ("time", *dims), np.moveaxis(values, -1, 1)
    else:
        values = values[..., 0]
    bands = {key: (dims, array) for key, array in named_band(name, values, level).items()}
    return bands | {f"{name}_r_hat": ("component", worst)}


def _plug_in_deviance(
    draws: Draws, chain: int, loadings: alignment.Loadings, series: np.ndarray
) -> float:
    """Return -2 log likelihood at the means of one chain's aligned loadings and other draws."""
    own = draws.chain == chain
    means: dict[str, Any] = {
        name: mean.reshape(1, *getattr(draws, name).shape[1:])
        for name, mean in zip(_roles(draws), alignment.mean_of(loadings), strict=True)
    }
    plugged_in = replace(draws, steady=draws.steady[own].mean(axis=0, keepdims=True), **means)
    past = lagged(series, draws.lags)  # (T, P, N)
    fitted = [np.einsum("pij,pj->i", plugged_in.at(t)[0], past[t]) for t in range(len(past))]
    errors, omega = series[draws.lags :] - fitted, draws.omega[own].mean(axis=0)
    squares = (errors.T * np.linalg.solve(omega, errors.T)).sum()
    return float(squares + len(errors) * np.linalg.slogdet(2 * np.pi * omega)[1])

"""Which connections hold across subjects, or differ between groups or conditions."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from tvp_core.errors import InputError
from tvp_core.settings import seed_from
from tvp_tvar.groups.findings import describe_connections, described
from tvp_tvar.groups.participants import GroupDesign, Participants, design_of
from tvp_tvar.groups.permutation import LEVEL, PERMUTATIONS, family_wise_p, power_warnings, ratio
from tvp_tvar.groups.subjects import (
    Results,
    mixing_warnings,
    refuse_other_regions,
    subject_networks,
)
from tvp_tvar.hybrid.lagged.recording import SMALLEST
from tvp_tvar.inputs.tables.text import listed

_PAIR = ("receiver", "sender")
_SPLITS = 200


def group_test(
    results: Results,
    *,
    minus: Results | None = None,
    participants: Participants | None = None,
    by: str | None = None,
    adjust: Sequence[str] | str = (),
    permutations: int = PERMUTATIONS,
    seed: int = 1,
) -> xr.Dataset:
    """Each connection's `mean` over subjects and its family-wise `p`, as (receiver, sender).

    `results` is a list with one result of `analyse` for each subject, or a mapping from subject to
    a result or a list of its runs. The path of a saved result serves too. `minus` holds the same
    subjects in another condition, for a paired test. `by` names the column of the `participants`
    table that holds two groups or a covariate, and `adjust` those to allow for. The result's
    `summary` gives the findings in words; see docs/groups.md.
    """
    if (participants is None) != (by is None) or (adjust and by is None):
        raise InputError("give both `participants` and `by`, the name of its column to test")
    networks = subject_networks(results)
    if minus is not None:
        networks = difference(networks, subject_networks(minus))
    subjects = networks["subject"].values.tolist()
    if participants is None or by is None:
        design = GroupDesign.of_mean(subjects)
    else:
        adjust = [adjust] if isinstance(adjust, str) else adjust
        design = design_of(subjects, participants, by, adjust)
    paired = "" if minus is None else "the first condition minus the second"
    return connection_test(networks, design, paired, permutations, seed)


def difference(first: xr.DataArray, second: xr.DataArray) -> xr.DataArray:
    """Of two conditions' `subject_networks`."""
    if unpaired := set(first["subject"].values) ^ set(second["subject"].values):
        raise InputError(f"these subjects have only one condition: {listed(sorted(unpaired))}")
    conditions = {"the first condition": first, "the second condition": second}
    refuse_other_regions({name: c["sender"].values.tolist() for name, c in conditions.items()})
    if first.sizes["lag"] != second.sizes["lag"]:
        raise InputError("the conditions were fitted with different `lags`. Fit all alike.")
    second = second.reindex_like(first)
    unsettled = first["unsettled"].values | second["unsettled"].values
    return first.copy(data=first.values - second.values).assign_coords(
        unsettled=("subject", unsettled)
    )


def connection_test(
    networks: xr.DataArray,
    design: GroupDesign,
    paired: str = "",
    permutations: int = PERMUTATIONS,
    seed: int = 1,
) -> xr.Dataset:
    """`paired` says in words of which difference the networks are, if of any."""
    networks = networks.sel(subject=design.subjects)
    n_subjects, lags, n_series, _ = networks.shape
    between = ~np.eye(n_series, dtype=bool)
    effects = networks.values[:, :, between]
    rest = design.adjusted(effects.reshape(n_subjects, -1))
    squares = rest**2

    def at_leading_lag(x: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each pair's lag, and there its sum and statistic. Every permutation chooses anew."""
        x = design.adjusted(x.T).T
        sums, spread = (part.reshape(len(x), lags, -1) for part in (x @ rest, x**2 @ squares))
        lag = (np.abs(sums) / np.arange(1, lags + 1)[:, None]).argmax(axis=1)
        sums, spread = (np.take_along_axis(v, lag[:, None], 1)[:, 0] for v in (sums, spread))
        # Each subject's own square stands for its variance, so groups may differ in spread.
        return lag, sums, ratio(sums, np.sqrt(spread))

    def matrix(values: np.ndarray, diagonal: float = 0) -> tuple[tuple[str, ...], np.ndarray]:
        full = np.full((*values.shape[:-1], n_series, n_series), diagonal, values.dtype)
        full[..., between] = values
        return ("subject", *_PAIR)[-full.ndim :], full

    lag, sums, statistic = (values[0] for values in at_leading_lag(design.x[None]))
    p, least_p = family_wise_p(lambda x: np.abs(at_leading_lag(x)[2]), design.x, permutations, seed)
    mean = sums / (design.x @ design.x)
    # Shrinkage leaks a little of each connection into others, alike in all subjects. Enough
    # subjects would show that as a connection; in a contrast it cancels.
    smallest = 0 if paired or design.contrast else SMALLEST
    found = xr.Dataset(
        {
            "mean": matrix(mean),
            "p": matrix(p, diagonal=1),
            "significant": matrix((p <= LEVEL) & (np.abs(mean) >= smallest)),
            "statistic": matrix(statistic),
            "lag": matrix(lag + 1),
            "effects": matrix(effects[:, lag, np.arange(len(lag))]),
        },
        {dim: networks[dim].values for dim in ("subject", *_PAIR)},
        {"contrast": "; ".join(filter(None, [paired, design.contrast])), "paired": paired},
    )
    if (column := design.column) is not None:
        found.attrs["by"] = str(column.name)
        kind = "covariate" if column.dtype == float else "group"
        found.coords[kind] = "subject", column.tolist()
    elif n_subjects >= 4:
        found["split_half"] = "split", _split_half(rest, seed)
    findings, warnings = describe_connections(found)
    graver = [*power_warnings(n_subjects, least_p), *design.warnings, *mixing_warnings(networks)]
    return described(found, findings, graver + warnings)


def _split_half(effects: np.ndarray, seed: int) -> np.ndarray:
    """The correlation of two random halves' mean networks, over all pairs and lags."""
    rng = np.random.default_rng(seed_from("split half", seed))
    in_first = rng.permuted(np.tile(np.arange(len(effects)) % 2, (_SPLITS, 1)), axis=1)
    centred = effects - effects.mean(axis=1, keepdims=True)
    first, second = in_first @ centred, (1 - in_first) @ centred
    sizes = np.linalg.norm(first, axis=1) * np.linalg.norm(second, axis=1)
    return ratio((first * second).sum(axis=1), sizes)

"""Which connections hold across subjects, or differ between groups or conditions."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from tvp_core.errors import InputError
from tvp_core.settings import seed_from
from tvp_tvar.groups.findings import describe_connections, described
from tvp_tvar.groups.participants import GroupDesign, design_of
from tvp_tvar.groups.permutation import PERMUTATIONS, ratio
from tvp_tvar.groups.pooling import refuse_unlike
from tvp_tvar.groups.regression import regression_test
from tvp_tvar.groups.subjects import Results, subject_networks
from tvp_tvar.groups.table import Participants
from tvp_tvar.hybrid.lagged.leading import SMALLEST
from tvp_tvar.shared.conventions import LEVEL, PAIR
from tvp_tvar.shared.wording import listed

_SPLITS = 200


def group_test(
    results: Results,
    *,
    network: str = "lagged",
    minus: Results | None = None,
    participants: Participants | None = None,
    by: str | None = None,
    adjust: Sequence[str] | str = (),
    categories: Sequence[str] | str = (),
    permutations: int = PERMUTATIONS,
    seed: int = 1,
) -> xr.Dataset:
    """Test which connections hold across subjects, or differ between groups or conditions.

    Parameters
    ----------
    results : list or mapping
        An entry for each subject: a result of `analyse`, the path of a saved one, or a list of
        these for the subject's runs, which are averaged. A mapping's keys name the subjects, and
        keys such as sub-01_run-1 and sub-01_run-2 are one subject.
    network : {"lagged", "same_scan"}
        Which of the results' two networks to test.
    minus : list or mapping, optional
        The same subjects in a second condition. Each one's difference is then tested.
    participants : path or pandas.DataFrame, optional
        A table with a row for each subject, named in a column `participant_id` or `subject`, or in
        the index. Subjects without names take its rows in order.
    by : str, optional
        The column of `participants` to test: two groups, or numbers.
    adjust : str or list of str
        Its columns to allow for, such as age and site.
    categories : str or list of str
        Its columns whose numbers are only labels, such as sites 1, 2, 3. `Levels` in the table's
        JSON sidecar, or a categorical dtype, says the same.
    permutations : int
        How many random arrangements of the subjects each p is based on.
    seed : int
        Decides those arrangements.

    Returns
    -------
    xarray.Dataset
        By (receiver, sender), and symmetric for the same-scan network: the effect `mean`, which is
        the subjects' mean, the difference or the slope; its `statistic`; `p`, which allows for
        testing all pairs at once; `significant`; and for the lagged network the `lag` of all these.
        `significant` means a p of at most 0.05 and, for a plain mean, a size beyond what a bias
        shared by all subjects could give. `effects` holds each subject's own values. Without `by`,
        `split_half` holds correlations between the networks of random halves of the subjects.
        The attribute `summary` gives the `findings` and the `warnings` in words.

    Raises
    ------
    InputError
        If a run is given twice, or the runs differ in their regions or drift period or, for the
        lagged network, in their TR or lags.

    Examples
    --------
    >>> results = {name: analyse(y, lags=0) for name, y in tables.items()}
    >>> found = group_test(
    ...     results, network="same_scan", participants="participants.tsv", by="group", adjust="age"
    ... )
    >>> print(found.summary)
    """
    adjust, categories = ([v] if isinstance(v, str) else v or [] for v in (adjust, categories))
    if (participants is None) != (by is None) or (adjust and by is None):
        raise InputError("give both `participants` and `by`, the name of its column to test")
    networks = subject_networks(results, network)
    if minus is not None:
        networks = difference(networks, subject_networks(minus, network))
    design = design_of(networks["subject"].values.tolist(), participants, by, adjust, categories)
    paired = "" if minus is None else "the first condition minus the second"
    return connection_test(networks, design, paired, permutations, seed)


def difference(first: xr.DataArray, second: xr.DataArray) -> xr.DataArray:
    """Of two conditions' `subject_networks`."""
    if unpaired := set(first["subject"].values) ^ set(second["subject"].values):
        raise InputError(f"these subjects have only one condition: {listed(sorted(unpaired))}")
    others = [run._replace(label=f"{run.label} in the second condition") for run in second.runs]
    refuse_unlike(runs := first.runs + others, first.network)
    return first.copy(data=first.values - second.reindex_like(first).values).assign_attrs(runs=runs)


def connection_test(
    networks: xr.DataArray,
    design: GroupDesign,
    paired: str = "",
    permutations: int = PERMUTATIONS,
    seed: int = 1,
) -> xr.Dataset:
    """`paired` says in words of which difference the networks are, if of any."""
    networks, lagged = networks.sel(subject=design.subjects), networks.network == "lagged"
    n_series = networks.sizes["sender"]
    pairs = ~np.eye(n_series, dtype=bool) if lagged else np.tri(n_series, k=-1, dtype=bool)
    effects = np.ascontiguousarray(networks.values[:, :, pairs])
    lag, statistic, p, least_p = regression_test(effects, design, permutations, seed)

    def matrix(values: np.ndarray, diagonal: float = 0) -> xr.Variable:
        full = np.full((*values.shape[:-1], n_series, n_series), diagonal, values.dtype)
        # The mirror image stays only where the network is symmetric.
        full.swapaxes(-1, -2)[..., pairs] = values
        full[..., pairs] = values
        return xr.Variable(("subject", *PAIR)[-full.ndim :], full)

    leading = effects[:, lag, np.arange(len(lag))]
    mean = matrix(design.x @ leading / (design.x @ design.x))
    contrast = "; ".join(filter(None, [paired, design.contrast]))
    found = xr.Dataset(
        {
            "mean": mean,
            "p": matrix(p, diagonal=1),
            "significant": matrix(p <= LEVEL),
            "statistic": matrix(statistic),
            **({"lag": matrix(lag + 1)} if lagged else {}),
            "effects": matrix(leading),
        },
        {dim: networks[dim].values for dim in ("subject", *PAIR)},
        {"network": networks.network, "contrast": contrast, "paired": paired},
    )
    # Enough subjects would show any bias that they share as a connection; in a contrast it cancels.
    if not contrast:
        found["significant"] &= abs(mean) >= SMALLEST + (0 if lagged else _indirect(found))
    if (column := design.column) is not None:
        found.attrs["by"] = str(column.name)
        kind = "covariate" if column.dtype == float else "group"
        found.coords[kind] = "subject", column.tolist()
    elif len(effects) >= 4:
        found["split_half"] = "split", _split_half(effects.reshape(len(effects), -1), seed)
    findings, warnings = describe_connections(found)
    return described(found, networks, least_p, findings, design.warnings + warnings)


def _indirect(found: xr.Dataset) -> np.ndarray:
    """The most same-scan strength that a pair could owe to its paths through a third region.

    Allowing for a region k that is measured with noise leaves its neighbours i and j a partial
    correlation of r_ik r_kj, times the ratio of that noise's variance to k's own signal's. The
    ratio is taken to be at most 1.
    """
    links = np.abs(found["mean"].values) * (found["p"].values <= LEVEL)
    return links @ links


def _split_half(effects: np.ndarray, seed: int) -> np.ndarray:
    """The correlation of two random halves' mean networks, over all pairs and lags."""
    rng = np.random.default_rng(seed_from("split half", seed))
    in_first = rng.permuted(np.tile(np.arange(len(effects)) % 2, (_SPLITS, 1)), axis=1)
    centred = effects - effects.mean(axis=1, keepdims=True)
    first, second = in_first @ centred, (1 - in_first) @ centred
    sizes = np.linalg.norm(first, axis=1) * np.linalg.norm(second, axis=1)
    return ratio((first * second).sum(axis=1), sizes)

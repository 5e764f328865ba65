"""Whether a network differs between groups or conditions, and where: the test and its result."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from tvp_core.errors import InputError
from tvp_core.settings import seed_from
from tvp_tvar.groups.arrangements import PERMUTATIONS, Arrangements, arrangements_of
from tvp_tvar.groups.balance import balanced
from tvp_tvar.groups.components import component_test
from tvp_tvar.groups.design import GroupDesign
from tvp_tvar.groups.family_wise import ColumnTests, column_tests
from tvp_tvar.groups.findings import describe_connections, described
from tvp_tvar.groups.kinds import CORRELATION
from tvp_tvar.groups.pooling import refuse_copies, refuse_unlike_fits, refuse_unlike_regions
from tvp_tvar.groups.subjects import Networks, as_matrices
from tvp_tvar.groups.systems import between_systems, mean_over_subjects
from tvp_tvar.groups.whole import in_tangent_space, whole_test
from tvp_tvar.inputs.systems import region_table, systems_of
from tvp_tvar.shared.cautions import Caution
from tvp_tvar.shared.conventions import LEVEL, PAIR, ratio
from tvp_tvar.shared.wording import listed

_SPLITS = 200
_SHARE_OF_PAIRS = 0.1
# What a matrix has on its diagonal, where that is not 0.
_DIAGONALS = {"p": 1, "q": 1, "p_uncorrected": 1, "component_p": 1}
# What is also given for each comparison, and for each pair of systems.
_MAIN_RESULTS = ("mean", "lower", "upper", "t", "effect_size", "p")


@dataclass(frozen=True)
class GroupOptions:
    """The settings of a test that are no part of its design. `group_test` explains each."""

    systems: Any = None
    even_scans: bool | None = None
    permutations: int = PERMUTATIONS
    seed: int = 1


def paired(first: Networks, second: Networks) -> tuple[list[Networks], list[str]]:
    """Return two conditions with the subjects who have both, and a warning of those who do not."""
    if first.kind is not second.kind:
        raise InputError("`minus` must hold the same kind of entries as the first condition")
    both = [subject for subject in first.subjects if subject in second.readings]
    unpaired = sorted(set(first.subjects) ^ set(second.subjects))
    if unpaired and (len(both) < 2 or first.is_unnamed or second.is_unnamed):
        raise InputError(
            f"these subjects have only one condition: {listed(unpaired)}. To go on without them, "
            "give each condition as a mapping from the subject's name."
        )
    first, second = first.of(both), second.of(both)
    others = [replace(run, label=f"{run.label} in the second condition") for run in second.runs]
    refuse_unlike_regions(first.runs + others, first.kind)
    refuse_unlike_fits(first.runs + others, first.kind)
    # One run may be analysed in two ways, such as with regressors and without.
    reanalysed = {
        theirs.facts.fingerprint
        for subject in both
        for mine in first.readings[subject]
        for theirs in second.readings[subject]
        if mine.facts.fingerprint == theirs.facts.fingerprint
        and not np.array_equal(mine.values, theirs.values)
    }
    refuse_copies(first.runs + [run for run in others if run.fingerprint not in reanalysed])
    regions = list(dict.fromkeys(first.regions + second.regions))
    return [replace(each, regions=regions) for each in (first, second)], dropout_warning(unpaired)


def dropout_warning(unpaired: Sequence[str]) -> list[str]:
    """Return the warning that these subjects lack a condition, if there are any."""
    if not unpaired:
        return []
    text = f"Not in the paired test, for lack of a condition: {listed(unpaired)}."
    return [Caution("dropouts", text)]


def connection_test(
    conditions: list[Networks], design: GroupDesign, options: GroupOptions, difference: str = ""
) -> xr.Dataset:
    """Test one condition's networks, or the `difference`, in words, of two conditions'."""
    arrangements = arrangements_of(design, options.permutations, options.seed)
    conditions = [networks.of(design.subjects) for networks in conditions]
    conditions, warnings = balanced(conditions, design, options.even_scans)
    kind, regions = conditions[0].kind, conditions[0].regions
    about_regions = region_table(options.systems, regions)
    contrast = "; ".join(filter(None, [difference, design.contrast]))

    each = [networks.values() for networks in conditions]
    values = each[0] - each[1] if difference else each[0]
    centre = np.mean([mean_over_subjects(own) for own in each], axis=0)
    as_a_whole = values
    if kind is CORRELATION and contrast:
        mean = np.tanh(centre[0])
        as_a_whole = in_tangent_space(each[0], mean, len(regions))
        if difference:
            as_a_whole -= in_tangent_space(each[1], mean, len(regions))
    found = whole_results(as_a_whole, design, arrangements, kind.direct)
    del as_a_whole, each

    tests = column_tests(values, design, arrangements, kind.direct)
    found = found.merge(_pair_results(tests, values, conditions[0], design, arrangements))
    found = _with_sparse_effects(found)
    systems = systems_of(about_regions, as_matrices(centre[0], kind, len(regions), 0))
    found = found.merge(
        _system_results(values, systems.labels, conditions[0], design, arrangements)
    )
    present = np.all([networks.present for networks in conditions], axis=0)
    found["present"] = ("subject", "receiver"), present
    found["scans"] = "subject", np.mean([networks.scans for networks in conditions], axis=0)
    found.coords.update({"subject": design.subjects, **dict.fromkeys(PAIR, regions)})
    found.coords["system"] = "receiver", systems.labels
    if "x" in about_regions:
        found.coords.update({axis: ("receiver", about_regions[axis].to_numpy()) for axis in "xyz"})
    found.attrs |= {"network": kind.name, "contrast": contrast, "paired": difference}
    found.attrs |= {"systems": systems.source, "permutations": options.permutations}
    if conditions[0].regressor:
        found.attrs["regressor"] = conditions[0].regressor
    found = with_columns(found, design)

    # Enough subjects would show any bias that they share as a connection; in a contrast it cancels.
    found["significant"] = found["p"] <= LEVEL
    if not contrast:
        links = found["mean"].where(found["significant"], 0).values
        found["significant"] &= abs(found["mean"]) >= kind.floor(links)
    if design.columns is None and len(values) >= 4:
        found["split_half"] = "split", _split_half(values, options.seed)
    findings, own = describe_connections(found)
    runs = [run for networks in conditions for run in networks.runs]
    return described(found, runs, tests.least_p, findings, design.warnings + warnings + own)


def whole_results(
    values: np.ndarray, design: GroupDesign, arrangements: list[Arrangements], sparse: bool
) -> xr.Dataset:
    """Return `whole_p` and, for several comparisons, each one's own, corrected by Holm's rule."""
    found = xr.Dataset({"whole_p": whole_test(values, design, arrangements, sparse)})
    if len(design.comparisons) > 1:
        own = [whole_test(values, each, arrangements, sparse) for each in design.each_comparison()]
        order, corrected = np.argsort(own), np.empty(len(own))
        corrected[order] = np.maximum.accumulate(np.sort(own) * np.arange(len(own), 0, -1))
        found["comparison_whole_p"] = "comparison", corrected.clip(float(found["whole_p"]), 1)
        found.coords["comparison"] = list(design.comparisons)
    return found


def _with_sparse_effects(found: xr.Dataset) -> xr.Dataset:
    """Let a strong effect in a few pairs, which a sum over all pairs dilutes, count for the whole.

    Bonferroni's rule shares the level: whole_p = min(p of the sum / 0.9, least p of a pair / 0.1).
    """

    def shared(of_sum: xr.DataArray, of_pairs: xr.DataArray) -> xr.DataArray:
        sparse = of_pairs.min(PAIR) / _SHARE_OF_PAIRS
        return (of_sum / (1 - _SHARE_OF_PAIRS)).clip(max=sparse).clip(max=1)

    found["whole_p"] = shared(found["whole_p"], found["p"])
    if "comparison" in found.dims:
        each = shared(found["comparison_whole_p"], found["comparison_p"])
        found["comparison_whole_p"] = each.clip(min=found["whole_p"])
    return found


def with_columns(found: xr.Dataset, design: GroupDesign) -> xr.Dataset:
    """Add each subject's tested `group` or `covariate`, by which a figure shows the subjects."""
    if design.columns is None:
        return found
    is_amount = design.columns.dtypes == "float64"
    groups, amounts = design.columns.loc[:, ~is_amount], design.columns.loc[:, is_amount]
    if groups.size:
        found.coords["group"] = "subject", groups.agg(", ".join, axis=1).tolist()
    if amounts.size:
        found.coords["covariate"] = "subject", amounts.iloc[:, 0].to_numpy()
        found.attrs["covariate_name"] = str(amounts.columns[0])
    return found.assign_attrs(by="*".join(map(str, design.columns)))


def _pair_results(
    tests: ColumnTests,
    values: np.ndarray,
    networks: Networks,
    design: GroupDesign,
    arrangements: list[Arrangements],
) -> xr.Dataset:
    kind, size = networks.kind, len(networks.regions)
    results = tests.at_leading()
    ends = np.argwhere(kind.pairs(size))
    results["component"], results["component_p"] = component_test(tests, ends, arrangements)
    lag = results["lag"] if kind.directed else results.pop("lag")
    effects = values[:, lag - 1, np.arange(len(lag))] if kind.directed else values[:, 0]
    found = xr.Dataset({"effects": (("subject", *PAIR), as_matrices(effects, kind, size, 0))})
    for name, result in results.items():
        found[name] = PAIR, as_matrices(result, kind, size, _DIAGONALS.get(name, 0))
    if len(design.comparisons) > 1:
        found["leading"] = PAIR, as_matrices(tests.leading, kind, size, 0)
        for name in _MAIN_RESULTS:
            matrices = as_matrices(tests.by_comparison[name], kind, size, _DIAGONALS.get(name, 0))
            found[f"comparison_{name}"] = ("comparison", *PAIR), matrices
    return found


def _system_results(
    values: np.ndarray,
    labels: list[str],
    networks: Networks,
    design: GroupDesign,
    arrangements: list[Arrangements],
) -> xr.Dataset:
    numbers, names = pd.factorize(np.array(labels))
    means, ends = between_systems(values, numbers, networks.kind)
    tests = column_tests(means, design, arrangements)
    results = {name: tests.at_leading()[name] for name in _MAIN_RESULTS}
    if len(design.comparisons) > 1:
        results["leading"] = tests.leading
    dims = ("receiving_system", "sending_system")
    found = xr.Dataset(coords=dict.fromkeys(dims, list(names)))
    for name, result in results.items():
        matrix = np.full((len(names), len(names)), 1.0 if name == "p" else np.nan)
        if not networks.kind.directed:
            matrix[*ends.T[::-1]] = result
        matrix[*ends.T] = result
        found[f"system_{name}"] = dims, matrix
    return found


def _split_half(values: np.ndarray, seed: int) -> np.ndarray:
    """Return the correlations of two random halves' mean networks, over all pairs and lags."""
    rng = np.random.default_rng(seed_from("split half", seed))
    in_first = rng.permuted(np.tile(np.arange(len(values)) % 2, (_SPLITS, 1)), axis=1)
    # A pair that a subject lacks counts as typical.
    filled = np.where(np.isfinite(values), values, np.float32(mean_over_subjects(values)))
    centred = np.nan_to_num(filled.reshape(len(values), -1), copy=False)
    centred -= centred.mean(axis=1, keepdims=True)
    products, in_second = centred @ centred.T, 1 - in_first

    def inner(first: np.ndarray, second: np.ndarray) -> np.ndarray:
        return ((first @ products) * second).sum(axis=1)

    sizes = np.sqrt(np.abs(inner(in_first, in_first) * inner(in_second, in_second)))
    return ratio(inner(in_first, in_second), sizes)

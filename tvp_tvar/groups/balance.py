"""Whether the number of scans, or head motion, goes with a contrast; and evening the scans.

A shorter run gives a noisier network, in which direct connections are pulled further toward 0.
Either can pass for a difference.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from tvp_tvar.groups.design import GroupDesign
from tvp_tvar.groups.estimates import estimates
from tvp_tvar.groups.subjects import Networks, Reading, connections_in
from tvp_tvar.hybrid.shortening import shortened
from tvp_tvar.shared.cautions import Caution
from tvp_tvar.shared.conventions import LEVEL
from tvp_tvar.shared.wording import counted

# A smaller difference than this share of the scans, or of the motion, is too small to matter.
_SLIGHT = 0.03
# For a covariate, all subjects are cut to what this share of them falls short of.
_SHORTEST_SHARE = 0.1


def balanced(
    conditions: list[Networks], design: GroupDesign, even_scans: bool | None
) -> tuple[list[Networks], list[str]]:
    """Return the one or two conditions, with their scans evened if need be, and any warnings.

    With `even_scans` None they are evened if they go with the contrast, unless lags would have to
    be sampled again.
    """
    warnings = _motion_warnings(conditions, design)
    scans = np.array([networks.scans for networks in conditions])
    if not np.isfinite(scans).all():
        if even_scans:
            text = "Scans cannot be evened in ready-made matrices. Give the series instead."
            warnings.append(Caution("unknown_scans", text))
        return conditions, warnings
    unequal = imbalance(scans, design, "the number of usable scans")
    if even_scans is None:
        even_scans = bool(unequal) and not conditions[0].kind.directed
    if not even_scans:
        if unequal:
            text = (
                f"{unequal} Shorter runs give other estimates, which can pass for an effect. Set "
                "`even_scans` (--even-scans) to cut the longer runs to match."
            )
            warnings.insert(0, Caution("unequal_scans", text))
        return conditions, warnings
    targets = _even_lengths(scans.min(axis=0), design)
    if cut := int((scans > targets).any(axis=0).sum()):
        text = (
            f"{unequal} The scans were evened, by cutting the runs of {counted(cut, 'subject')}: "
            f"{1 - len(scans) * targets.sum() / scans.sum():.0%} of all scans are left out."
        )
        warnings.insert(0, Caution("evened_scans", text.strip()))
    return [_cut(networks, targets) for networks in conditions], warnings


def imbalance(amounts: np.ndarray, design: GroupDesign, what: str) -> str:
    """Say how positive (condition, subject) amounts go with the contrast, or "" if they do not."""
    logs = np.log(np.maximum(amounts, 1e-3))
    checks = []
    if len(logs) == 2:
        checks.append((logs[0] - logs[1], GroupDesign.of_mean(design.subjects)))
    if design.columns is not None:
        compared = logs[0] - logs[1] if len(logs) == 2 else logs[0]
        checks += [(compared, comparison) for comparison in design.each_comparison()]
    for values, comparison in checks:
        found = estimates(values[:, None], comparison)
        change = found["mean"][0] * comparison.unit
        if found["p_uncorrected"][0] <= LEVEL and abs(change) > _SLIGHT:
            unit = "" if comparison.unit == 1 else " for one standard deviation"
            size = f"a factor of {np.exp(abs(change)):.2f}{unit}"
            return f"The contrast goes with {what}, by {size}."
    return ""


def _motion_warnings(conditions: list[Networks], design: GroupDesign) -> list[str]:
    motion, name = np.array([networks.motion for networks in conditions]), ""
    if design.motion is not None and len(conditions) == 1:
        motion, name = design.motion.to_numpy(float)[None], str(design.motion.name)
    unadjusted = design.without_adjusting(name)
    if not (text := imbalance(motion, unadjusted, "head motion")):
        return []
    if unadjusted is design:
        text += " Motion changes connections, and can pass for an effect: put it in `adjust`."
    else:
        text += f" Adjusting for {name} removes its linear part only."
    return [Caution("motion", text)]


def _even_lengths(scans: np.ndarray, design: GroupDesign) -> np.ndarray:
    """Return the scans that each subject keeps, so that within each stratum no group has more.

    A group's subject of median length gets the least of the groups' medians, and so on for every
    quantile. One short run then costs the others little.
    """
    if design.columns is None:
        return scans
    targets = scans.copy()
    strata = np.zeros(len(scans)) if design.strata is None else design.strata
    has_covariate = (design.columns.dtypes == "float64").any()
    if design.columns.shape[1] == 2:  # an interaction's own columns are no sites
        strata = np.zeros(len(scans))
    groups = pd.MultiIndex.from_frame(design.columns).factorize()[0]
    for stratum in np.unique(strata):
        rows = np.flatnonzero(strata == stratum)
        if has_covariate:
            targets[rows] = np.quantile(scans[rows], _SHORTEST_SHARE, method="lower")
            continue
        members = [rows[groups[rows] == group] for group in np.unique(groups[rows])]
        for own in members:
            ranks = (np.argsort(np.argsort(scans[own])) + 0.5) / len(own)
            quantiles = [np.quantile(scans[other], ranks, method="hazen") for other in members]
            targets[own] = np.min(quantiles, axis=0).round()
    return np.minimum(targets, scans)


def _cut(networks: Networks, targets: np.ndarray) -> Networks:
    """Read again each subject that has more scans than its target, from the start of each run."""
    readings = dict(networks.readings)
    for subject, share in zip(networks.subjects, targets / networks.scans, strict=True):
        if share < 1:
            readings[subject] = [_cut_run(run, share, networks) for run in readings[subject]]
    return replace(networks, readings=readings)


def _cut_run(reading: Reading, share: float, networks: Networks) -> Reading:
    assert reading.again is not None
    scans = round(share * reading.facts.scans)
    run = shortened(reading.again(), scans, with_lags=networks.kind.directed)
    return Reading(replace(reading.facts, scans=scans), connections_in(run, networks.kind))

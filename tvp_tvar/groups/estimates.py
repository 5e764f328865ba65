"""Each connection's effect by least squares, with its t, interval and uncorrected p."""

import numpy as np
from scipy import special

from tvp_tvar.groups.design import GroupDesign, orthonormal
from tvp_tvar.groups.regression import EXACT, LEAST_SHARE, by_missing_subjects
from tvp_tvar.shared.conventions import LEVEL, ratio


def estimates(
    values: np.ndarray, design: GroupDesign, floored: bool = False, choices: int = 1
) -> dict[str, np.ndarray]:
    """Return the columns' `mean`, `t`, `lower`, `upper`, `effect_size`, `p_uncorrected` and `n`.

    `values` is (subject, column). Of Student's standard error and a robust one, which allows for
    unequal spreads and for families, the less favourable counts. The interval and p allow for each
    column's having been chosen among so many `choices`. What cannot be estimated is NaN.
    """
    names = ("slope", "variance", "student", "robust", "student_freedom", "robust_freedom")
    fit = {name: np.full(values.shape[1], np.nan) for name in names}
    for present, some in by_missing_subjects(values[:, None]):
        for name, fitted in _fitted(values[:, some][present], design, present).items():
            fit[name][some] = fitted
    if floored and design.columns is not None and np.isfinite(fit["student"]).any():
        fit["student"] = np.maximum(fit["student"], LEAST_SHARE * np.nanmedian(fit["student"]))

    slope, errors = fit["slope"], np.sqrt([fit["student"], fit["robust"]])
    freedom = np.array([fit["student_freedom"], fit["robust_freedom"]])
    # The robust error has fewer degrees of freedom, which matters only where it is the larger.
    # Among relatives, though, Student's error is no guide, and only the robust one is.
    if design.families is None:
        freedom[1] = np.where(errors[1] > errors[0] * (1 + 1e-9), freedom[1], freedom[0])
    errors = np.maximum(errors, 1e-12 * np.abs(slope))
    margin = (errors * special.stdtrit(freedom, 1 - LEVEL / choices / 2)).max(axis=0)
    p = 2 * special.stdtr(freedom, -np.abs(ratio(slope, errors))).max(axis=0)
    return {
        "mean": slope,
        "lower": slope - margin,
        "upper": slope + margin,
        "t": ratio(slope, errors.max(axis=0)),
        "effect_size": ratio(design.unit * slope, np.sqrt(fit["variance"])),
        "p_uncorrected": np.minimum(choices * np.nan_to_num(p, nan=1), 1),
        "n": np.isfinite(values).sum(axis=0),
    }


def _fitted(values: np.ndarray, design: GroupDesign, present: np.ndarray) -> dict[str, np.ndarray]:
    """Fit the subjects that are `present`, or return nothing if they cannot show the effect.

    With x the tested column less its nuisance part, errors e and leverages h, the slope's variance
    is e'e / (d x'x) by Student, and Σ (x e)² / (1 - h) / (x'x)² robustly. A family counts as one
    term of that sum, with its members' x e added up, and the leverage of their x together.
    """
    basis, tested = orthonormal(design.nuisance[present]), design.tested[present, 0]
    x = tested - basis @ (basis.T @ tested)
    size, freedom = x @ x, len(x) - basis.shape[1] - 1
    if freedom < 1 or size <= 1e-16 * (tested @ tested):
        return {}
    rest = values - basis @ (basis.T @ values)
    slope = x @ rest / size
    errors = rest - np.outer(x, slope)
    variance = (errors**2).sum(axis=0) / freedom
    terms = np.column_stack([basis, x / np.sqrt(size)])
    scores, shares, leverage, left = errors * x[:, None], x**2, (terms**2).sum(axis=1), 1.0
    if design.families is not None:
        families = design.families[present]
        membership = (np.unique(families)[:, None] == families).astype(float)
        scores, shares = membership @ scores, membership @ shares
        leverage = ratio((((membership * x) @ terms) ** 2).sum(axis=1), shares)
        left = 1 - shares @ leverage / size  # the share of the families that the terms leave free
    scores = scores / np.sqrt(np.maximum(1 - leverage, EXACT))[:, None]
    effective_units = left * shares.sum() ** 2 / (shares**2).sum()
    return {
        "slope": slope,
        "variance": variance,
        "student": variance / size,
        "robust": (scores**2).sum(axis=0) / size**2,
        "student_freedom": np.array(freedom),
        "robust_freedom": np.array(np.clip(effective_units - 1, 1, freedom)),
    }

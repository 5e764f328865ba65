"""Testing many columns at once, by the largest statistic of each arrangement of the subjects."""

from dataclasses import dataclass

import numpy as np
from scipy.stats import false_discovery_control

from tvp_tvar.groups.arrangements import Arrangements, larger_p
from tvp_tvar.groups.design import GroupDesign
from tvp_tvar.groups.estimates import estimates
from tvp_tvar.groups.regression import Regression

# A pair joins a component if Student's t is beyond this, which is a p of about 0.002.
COMPONENT_T = 3.1
_ARRANGEMENTS_AT_ONCE = 250


@dataclass(frozen=True)
class ColumnTests:
    """What the tests of all columns found. Several comparisons are corrected together."""

    by_comparison: dict[str, np.ndarray]  # each (comparison, column)
    leading: np.ndarray  # (column,): the comparison with the largest statistic
    least_p: float  # that these subjects and arrangements can give
    beyond: np.ndarray  # the columns whose t is beyond COMPONENT_T in any comparison
    # For each way of arranging, the same in each arrangement, as arrangement * columns + column.
    null_beyond: list[np.ndarray]

    def at_leading(self) -> dict[str, np.ndarray]:
        """Return each result for the comparison that leads its column."""
        columns = np.arange(len(self.leading))
        return {name: each[self.leading, columns] for name, each in self.by_comparison.items()}


def column_tests(
    values: np.ndarray, design: GroupDesign, arrangements: list[Arrangements], sparse: bool = False
) -> ColumnTests:
    """Test (subject, lag, column) values, with the family-wise p of Westfall and Young.

    `sparse` values are 0 in most subjects, as the strengths of direct connections are.
    """
    _, lags, columns = values.shape
    choices = lags * len(design.comparisons)
    largest = [np.zeros(len(way.rows)) for way in arrangements]
    null_beyond: list[list[np.ndarray]] = [[] for _ in arrangements]
    each, beyond = [], np.zeros(columns, bool)
    for comparison in design.each_comparison():
        fit = Regression(values, comparison, weighted=sparse, floored=sparse)
        lag, statistic = np.zeros(columns, int), np.zeros(columns)
        for some, own_lag, own, t_squared in fit.statistics(fit.tested):
            lag[some], statistic[some] = own_lag[0], own[0]
            beyond[some] |= t_squared[0] > COMPONENT_T**2
        for way, maxima, places in zip(arrangements, largest, null_beyond, strict=True):
            places += _rearrange(fit, way, maxima)
        del fit  # which is as large as the values
        at_lag = values[:, 0] if lags == 1 else values[:, lag, np.arange(columns)]
        found = estimates(at_lag, comparison, sparse, choices)
        each.append(found | {"statistic": statistic * np.isfinite(found["mean"]), "lag": lag + 1})

    results = {name: np.array([found[name] for found in each]) for name in each[0]}
    sizes = np.abs(results["statistic"])
    results["p"] = np.maximum(larger_p(sizes, largest, arrangements), design.least_p)
    leading = sizes.argmax(axis=0)
    results["q"] = np.ones(sizes.shape)
    if (tested := np.isfinite(results["mean"]).any(axis=0)).any():
        results["q"][:, tested] = false_discovery_control(results["p_uncorrected"].min(0)[tested])
    floors = [way.p(null.max(), null) for way, null in zip(arrangements, largest, strict=True)]
    least_p = np.minimum(np.max([design.least_p, *floors]), results["p"].min())
    places = [np.unique(np.concatenate(parts)) for parts in null_beyond]
    return ColumnTests(results, leading, float(least_p), np.flatnonzero(beyond), places)


def _rearrange(fit: Regression, way: Arrangements, largest: np.ndarray) -> list[np.ndarray]:
    """Raise `largest` to each arrangement's largest statistic, and return where t was beyond."""
    columns, places = fit.residuals.shape[-1], []
    for start in range(0, len(way.rows), _ARRANGEMENTS_AT_ONCE):
        rows = slice(start, start + _ARRANGEMENTS_AT_ONCE)
        for some, _, statistic, t_squared in fit.statistics(fit.arranged(way, rows)[:, 0]):
            largest[rows] = np.maximum(largest[rows], np.abs(statistic).max(axis=1))
            row, column = np.divmod(np.flatnonzero(t_squared > COMPONENT_T**2), t_squared.shape[1])
            places.append((start + row) * columns + some.start + column)
    return places

"""Whether the subjects' time in the states differs between groups or conditions."""

import numpy as np
import pandas as pd
import xarray as xr

from tvp_core.errors import InputError
from tvp_tvar.groups.arrangements import arrangements_of
from tvp_tvar.groups.balance import imbalance
from tvp_tvar.groups.connections import GroupOptions, whole_results, with_columns
from tvp_tvar.groups.design import GroupDesign
from tvp_tvar.groups.family_wise import column_tests
from tvp_tvar.groups.findings import described
from tvp_tvar.shared.cautions import Caution
from tvp_tvar.shared.conventions import LEVEL
from tvp_tvar.shared.wording import listed
from tvp_tvar.states.measures import NEXT, STATE, subject_measures


def measure_table(states: xr.Dataset) -> pd.DataFrame:
    """Return a row for each subject, and a column for each measure and for its `scans`."""
    if states.sizes[STATE] < 2:
        raise InputError("there are no states, and so no measures of them to compare")
    measures, numbers = subject_measures(states), states[STATE].values
    columns = {f"share of state {k}": measures["share"].sel({STATE: k}) for k in numbers}
    columns |= {f"dwell in state {k}": measures["dwell"].sel({STATE: k}) for k in numbers}
    columns["switches in 100 scans"] = measures["switch_rate"]
    rates = 100 * measures["transitions"] / measures["scans"]
    for first, second in ((a, b) for a in numbers for b in numbers if a != b):
        columns[f"state {first} to {second} in 100 scans"] = rates.sel({STATE: first, NEXT: second})
    columns["scans"] = measures["scans"]
    return pd.DataFrame({name: c.values for name, c in columns.items()}, measures["subject"].values)


def measures_test(
    conditions: list[xr.Dataset], design: GroupDesign, options: GroupOptions, difference: str = ""
) -> xr.Dataset:
    """Test the measures of one result of `find_states`, or the `difference` of two parts of it."""
    contrast = "; ".join(filter(None, [difference, design.contrast]))
    if not contrast:
        raise InputError("to compare states, give `participants` and `by`, or `minus`")
    if difference and not np.array_equal(conditions[0]["network"], conditions[1]["network"]):
        raise InputError(
            "two searches number their states differently. Find the states of all runs together, "
            "and give each condition as states.sel(run=[...])."
        )
    tables = [measure_table(states).loc[design.subjects] for states in conditions]
    scans = np.array([table.pop("scans") for table in tables])
    table = tables[0] - tables[1] if difference else tables[0]
    values = table.to_numpy()[:, None]
    arrangements = arrangements_of(design, options.permutations, options.seed)
    tests = column_tests(values, design, arrangements)
    found = whole_results(values, design, arrangements, sparse=False)
    for name, result in tests.at_leading().items():
        if name != "lag":
            found[name] = "measure", result
    found["significant"] = found["p"] <= LEVEL
    found["effects"] = ("subject", "measure"), values[:, 0]
    if len(design.comparisons) > 1:
        found["leading"] = "measure", tests.leading
        for name in ("mean", "lower", "upper", "p"):
            found[f"comparison_{name}"] = ("comparison", "measure"), tests.by_comparison[name]
    found = found.assign_coords(subject=design.subjects, measure=list(table))
    found = with_columns(found.assign_attrs(contrast=contrast, paired=difference), design)

    warnings = list(design.warnings)
    if text := imbalance(scans, design, "the number of usable scans"):
        warnings.append(Caution("unequal_scans", f"{text} Stays are cut short in shorter runs."))
    return described(found, [], tests.least_p, [_in_words(found)], warnings)


def _in_words(found: xr.Dataset) -> str:
    p = float(found["whole_p"])
    verdict = "shows an effect" if p <= LEVEL else "shows no clear effect"
    text = (
        f"Across {found.sizes['subject']} subjects, the use of the states as a whole {verdict} "
        f"(p = {p:.2g}) for {found.attrs['contrast']}."
    )
    table = found[["mean", "p"]].to_dataframe().sort_values("p")
    named = [f"{m} ({row['mean']:+.2g}, p = {row['p']:.2g})" for m, row in table.iterrows()]
    if passed := int((table["p"] <= LEVEL).sum()):
        return f"{text} At a family-wise {LEVEL:.0%}: {listed(named[:passed], 5)}."
    return f"{text} No single measure passes a family-wise {LEVEL:.0%}; the nearest is {named[0]}."

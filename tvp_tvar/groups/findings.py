"""A group result in plain sentences, and the warnings that go with it."""

from textwrap import fill

import numpy as np
import pandas as pd
import xarray as xr

from tvp_tvar.groups.permutation import LEVEL
from tvp_tvar.hybrid.lagged.recording import SMALLEST
from tvp_tvar.shared.timeline import stretches

FORMAT_VERSION = 1
_EXAMPLES = 3
_INDIRECT = (
    "In fMRI, a pair can hold across subjects with no direct link: in simulated BOLD most unlinked "
    "pairs did, though with smaller means than the true ones, and direction was near chance. Judge "
    "a connection by its mean as well as its p."
)


def described(found: xr.Dataset, findings: list[str], warnings: list[str]) -> xr.Dataset:
    """With attributes that netCDF can hold: `findings` and `warnings` have a line for each."""
    paragraphs = [*findings, *(f"Warning: {warning}" for warning in warnings)]
    return found.assign_attrs(
        format_version=FORMAT_VERSION,
        findings="\n".join(findings),
        warnings="\n".join(warnings),
        summary="\n\n".join(fill(text, 88) for text in paragraphs),
    )


def connection_table(found: xr.Dataset) -> pd.DataFrame:
    """Every connection, the surest first."""
    columns = ["lag", "mean", "statistic", "p", "significant"]
    table = found[columns].to_dataframe(["sender", "receiver"]).reset_index()
    table = table[table["sender"] != table["receiver"]]
    return table.sort_values("statistic", key=abs, ascending=False, ignore_index=True)


def headline(found: xr.Dataset) -> str:
    count, n_series = int(found["significant"].sum()), found.sizes["sender"]
    some, s = f"{count or 'none'} of {n_series * (n_series - 1)} connections", "s" * (count < 2)
    level, contrast = f"at a family-wise {LEVEL:.0%}", found.attrs["contrast"]
    return (
        f"{some} show{s} an effect {level} for {contrast}"
        if contrast
        else f"{some} hold{s} {level}"
    )


def describe_connections(found: xr.Dataset) -> tuple[list[str], list[str]]:
    """The findings and the warnings."""
    table, contrast = connection_table(found), found.attrs["contrast"]
    passed = table[table["significant"]].sort_values("mean", key=abs, ascending=False)
    text = f"Across {found.sizes['subject']} subjects, {headline(found)}."
    strongest = [
        f"{row.sender} → {row.receiver} ({row.mean:+.2g}, p = {row.p:.2g})"
        for row in passed.head(_EXAMPLES).itertuples()
    ]
    if strongest:
        text += f" The largest: {', '.join(strongest)}."
    else:
        text += f" The smallest p is {table['p'].min():.2g}."
    findings = [text]
    if "split_half" in found:
        low, middle, high = np.quantile(found["split_half"], [0.05, 0.5, 0.95])
        findings.append(
            f"The mean {'differences' if contrast else 'networks'} of two random halves of the "
            f"subjects correlate {middle:.2f} ({low:.2f} to {high:.2f} in 90% of splits)."
        )
    tiny = int((table["p"] <= LEVEL).sum()) - len(passed)
    caution = (
        f"Connections whose mean is below {SMALLEST} in size are not counted, even with a small p, "
        f"as here for {tiny}. A slight bias that all subjects' fits share can give that much."
    )
    return findings, [_INDIRECT] * (bool(strongest) and not contrast) + [caution] * bool(tiny)


def describe_timing(found: xr.Dataset) -> list[str]:
    subjects = f"the connections of the {found.sizes['subject']} subjects change together"
    evidence = (
        f"(p = {float(found['p']):.2g}): two subjects' changes correlate "
        f"{float(found['correlation']):.3f} on average."
    )
    if found["p"] > LEVEL:
        return [f"There is no clear evidence that {subjects} {evidence}"]
    first, last = found["from_scan"].values, found["to_scan"].values
    spans = [f"{first[a]} to {last[b - 1]}" for a, b in stretches(found["significant"].values)]
    when = f"They agree clearly in scans {', '.join(spans)}."
    return [
        f"{subjects.capitalize()} {evidence} "
        + (when if spans else "No single stretch of scans can be named.")
    ]

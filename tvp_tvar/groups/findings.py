"""A group result in plain sentences, and the warnings that go with it."""

from textwrap import fill

import numpy as np
import pandas as pd
import xarray as xr

from tvp_tvar.groups.pooling import pooling_warnings, run_warnings
from tvp_tvar.groups.subjects import NETWORKS
from tvp_tvar.hybrid.lagged.leading import SMALLEST
from tvp_tvar.shared.conventions import LEVEL
from tvp_tvar.shared.timeline import stretches

FORMAT_VERSION = 2
LINKS = {"same_scan": "–", "lagged": "→"}
_EXAMPLES = 3
_INDIRECT = (
    "In fMRI, a lagged connection can hold across subjects with no direct link: in simulated BOLD "
    "most unlinked pairs did, though with smaller means than the true ones, and direction was near "
    "chance. Judge a connection by its mean as well as its p."
)
# Why a plain mean with a small p may not count.
TOO_WEAK = {
    "same_scan": f"less than {SMALLEST} above what paths through a third region could give",
    "lagged": f"below {SMALLEST} in size, which a slight bias in all subjects' fits can give",
}


def described(
    found: xr.Dataset, source: xr.DataArray, least_p: float, findings: list[str], own: list[str]
) -> xr.Dataset:
    """With attributes that netCDF can hold, which have a line for each finding or warning.

    `source` is what `by_subject` gave, and `own` are the test's own warnings.
    """
    subjects = set(found["subject"].values)
    runs = [run for run in source.runs if run.subject in subjects]
    powerless = (
        f"With {len(subjects)} subjects and these permutations p cannot fall below {least_p:.2g}, "
        "so nothing could be found, whatever the data."
    )
    of_runs = run_warnings(runs)
    warnings = [powerless] * (least_p > LEVEL) + pooling_warnings(runs) + own + of_runs
    paragraphs = [*findings, *(f"Warning: {warning}" for warning in warnings)]
    return found.assign_attrs(
        format_version=FORMAT_VERSION,
        findings="\n".join(findings),
        warnings="\n".join(warnings),
        run_warnings="\n".join(of_runs),
        summary="\n\n".join(fill(text, 88) for text in paragraphs),
    )


def network_of(found: xr.Dataset) -> str:
    """Format 1 had only the lagged network, and did not name it."""
    return found.attrs.get("network", "lagged")


def connection_table(found: xr.Dataset) -> pd.DataFrame:
    """Every connection, the surest first. A same-scan pair has one row."""
    columns = [name for name in ("lag", "mean", "statistic", "p", "significant") if name in found]
    table = found[columns].to_dataframe(["sender", "receiver"]).reset_index()
    sender, receiver = np.divmod(table.index, found.sizes["sender"])
    table = table[sender != receiver if network_of(found) == "lagged" else sender < receiver]
    return table.sort_values("statistic", key=abs, ascending=False, ignore_index=True)


def headline(found: xr.Dataset) -> str:
    network, n_series = network_of(found), found.sizes["sender"]
    both_ways = np.array([found["significant"].sum(), n_series * (n_series - 1)])
    count, pairs = both_ways // (1 if network == "lagged" else 2)
    some, s = f"{count or 'none'} of {pairs} {NETWORKS[network]} connections", "s" * int(count < 2)
    level, contrast = f"at a family-wise {LEVEL:.0%}", found.attrs["contrast"]
    return (
        f"{some} show{s} an effect {level} for {contrast}"
        if contrast
        else f"{some} hold{s} {level}"
    )


def describe_connections(found: xr.Dataset) -> tuple[list[str], list[str]]:
    """The findings and the warnings."""
    table, contrast = connection_table(found), found.attrs["contrast"]
    network = network_of(found)
    passed = table[table["significant"]].sort_values("mean", key=abs, ascending=False)
    text = f"Across {found.sizes['subject']} subjects, {headline(found)}."
    strongest = [
        f"{row.sender} {LINKS[network]} {row.receiver} ({row.mean:+.2g}, p = {row.p:.2g})"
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
            f"The mean {NETWORKS[network]} {'differences' if contrast else 'networks'} of two "
            f"random halves of the subjects correlate {middle:.2f} ({low:.2f} to {high:.2f} in 90% "
            "of splits)."
        )
    if weak := int((table["p"] <= LEVEL).sum()) - len(passed):
        findings.append(
            f"{NETWORKS[network].capitalize()} means that are {TOO_WEAK[network]} are not counted, "
            f"even with a small p, as here for {weak}."
        )
    return findings, [_INDIRECT] * (network == "lagged" and bool(strongest) and not contrast)


def describe_timing(found: xr.Dataset) -> list[str]:
    kind = NETWORKS[network_of(found)]
    subjects = f"the {kind} connections of the {found.sizes['subject']} subjects change together"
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

"""A study's states in plain sentences, and the warnings that go with them."""

import numpy as np
import xarray as xr

from tvp_tvar.shared.cautions import Caution
from tvp_tvar.shared.conventions import LEVEL
from tvp_tvar.shared.wording import counted, listed
from tvp_tvar.states.measures import STATE

# Two labellings agree if their adjusted Rand index is at least this.
_AGREEING = 0.7
_POOR = 0.4


def describe_states(states: xr.Dataset, left_out_runs: bool) -> tuple[list[str], list[str]]:
    """Return the findings, of which the first stands alone, and the warnings."""
    count, units = states.attrs["count"], "runs" if left_out_runs else "subjects"
    study = (
        f"{counted(states.sizes['run'], 'run')} of {counted(states.sizes['subject'], 'subject')}"
    )
    if count == 1:
        return [_no_states(states, study, units)], []
    shares, dwells = states["share"].mean("subject"), states["dwell"].median("subject")
    how = (
        "as asked" if states.attrs["count_given"] else f"by how well they hold in left-out {units}"
    )
    each = [
        f"{number} takes {share:.0%} of the time, for {dwell:.0f} scans at a stretch"
        for number, share, dwell in zip(states[STATE].values, shares, dwells, strict=True)
        if share
    ]
    findings = [
        f"In {study} there are {count} states, a number chosen {how}. State {'; '.join(each)}."
    ]
    warnings: list[str] = []
    if count in states["tried"] and (p := float(states["holding_p"].sel(tried=count))) <= LEVEL:
        findings.append(f"They hold in {units} that took no part in finding them (p = {p:.2g}).")
    else:
        text = (
            f"These states cannot be shown to hold in left-out {units}, and may be no more than "
            "noise cut into pieces. Leave `count` unset, to see whether any number holds."
        )
        warnings.append(Caution("states_do_not_hold", text))
    starts, halves = states["start_agreement"].values, float(states["half_agreement"])
    text = f"{(starts >= _AGREEING).sum()} of {len(starts)} other starts give much the same states."
    if np.isfinite(halves):
        text += (
            f" The states of two halves of the {units} agree by an adjusted Rand index of "
            f"{halves:.2f}, where 1 is the same and 0 is chance."
        )
    findings.append(text)
    if halves < _POOR or np.median(starts) < _POOR:
        text = "Other starts or other subjects give other states, so do not rely on any single one."
        warnings.append(Caution("states_unsure", text))
    return findings + _by_condition(states), warnings


def _no_states(states: xr.Dataset, study: str, units: str) -> str:
    if states.attrs["count_given"]:
        return f"One state was asked for, which is the mean network of {study}."
    if not states.sizes["tried"]:
        return (
            f"No states were found: {study} are too few, or too short, to leave any out. Give "
            "three runs or more, or set `count`."
        )
    return (
        f"There are no states to be seen in {study}: no pattern that was found in some {units} "
        "holds in the others. The networks may be steady, change in each subject's own way, or "
        "change by less than these runs can show. All scans are given as state 1."
    )


def _by_condition(states: xr.Dataset) -> list[str]:
    """Say which state is commonest during each kind of event."""
    state, event, parts = states["state"].values, states["event"].values, []
    for number, name in enumerate(states["condition"].values, 1):
        if len(during := state[(event == number) & (state > 0)]):
            counts = np.bincount(during)
            parts.append(f"{name}, state {counts.argmax()} ({counts.max() / len(during):.0%})")
    return [f"The commonest state during {listed(parts, 8, '; during ')}."] if parts else []

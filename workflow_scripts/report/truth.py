"""What each method found in the synthetic subject, beside what is true."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

from tvp_core.settings import model_label
from tvp_tvar.shared.timeline import level_stretches
from tvp_tvar.shared.wording import counted
from workflow_scripts.common.files import read_tsv
from workflow_scripts.report.explorer import (
    LAGGED,
    LARGEST_SIZE,
    OFF,
    PAPER_RULES,
    POSITIVE_BIT,
    SAME_SCAN,
    SIZE_SHIFT,
    View,
)
from workflow_scripts.report.findings import TITLES
from workflow_scripts.report.sections import Analysed
from workflow_scripts.sources.study_design import SYNTHETIC_MODEL

_FALSE_ROWS = 5
_BITS = {"same_scan": SAME_SCAN, "lagged": LAGGED, "paper": PAPER_RULES["paper"]}

# By the name of a connection, its strength in each scan, from -1 to 1.
Strengths = dict[str, np.ndarray]


def comparisons(dataset: Analysed, views: dict[str, View]) -> dict[str, dict[str, Any]]:
    """Return, for each network, each method's sentence, and each connection's spans under each
    method.
    """
    if not dataset.info["synthetic"]:
        return {}
    lagged = {"lagged": dataset.hybrid.get("has_lags"), "paper": dataset.has_paper}
    networks: dict[str, tuple[str, dict[str, Any]]] = {
        "Same-scan connections": ("same_scan_truth.tsv", {"same_scan": dataset.hybrid}),
        "Lagged connections": ("truth.tsv", lagged),
    }
    return {
        title: _comparison(dataset, views, path, methods)
        for title, (file, was_run) in networks.items()
        if (methods := [method for method in was_run if was_run[method]])
        and (path := dataset.out / "synthetic" / file).exists()
    }


def _comparison(
    dataset: Analysed, views: dict[str, View], path: Path, methods: list[str]
) -> dict[str, Any]:
    info, directed = dataset.info, methods != ["same_scan"]
    truth = _true_strengths(path, info, directed)
    real = set(truth)
    switching = {name for name in real if np.ptp(truth[name])}
    sentences = {
        "The truth": f"Lasting connections: {len(real - switching)}. "
        f"Switching on or off: {len(switching)}."
    }
    strengths, false_scans = [truth], defaultdict[str, int](int)
    for method in methods:
        view = views["paper" if method == "paper" else "hybrid"]
        strengths.append(found := _found_strengths(view, _BITS[method], info, directed))
        for name in sorted(found.keys() - truth):
            false_scans[name] += int(np.count_nonzero(found[name]))
        sentences[TITLES[method]] = (
            f"At some time it finds {len(real & found.keys())} of the {len(real)} true "
            f"connections, and {counted(len(found.keys() - truth), 'false one')}. "
            + _about_change(dataset, method, switching)
        )
    worst = sorted(false_scans, key=lambda name: -false_scans[name])
    kinds = {"lasts": sorted(real - switching), "switches": sorted(switching)}
    rows = [
        {
            "name": name,
            "kind": kind,
            "spans": [level_stretches(by.get(name, np.zeros(1))) for by in strengths],
        }
        for kind, names in (kinds | {"false": worst[:_FALSE_ROWS]}).items()
        for name in names
    ]
    return {"sentences": sentences, "rows": rows, "unshown": max(len(worst) - _FALSE_ROWS, 0)}


def _about_change(dataset: Analysed, method: str, switching: set[str]) -> str:
    if method == "paper":
        (config, rank), selected = SYNTHETIC_MODEL, dataset.comparison
        right = (selected.config, selected.rank) == SYNTHETIC_MODEL
        return f"The true model is {model_label(config, selected.lags)} at rank {rank}, " + (
            "which it selects." if right else f"but it selects {selected.model_name}."
        )
    directed = method == "lagged"
    summary = dataset.hybrid if directed else dataset.hybrid["same_scan"]
    named = {_name(sender, receiver, directed) for sender, receiver in summary["changing"]}
    return (
        f"It names as changing {len(named & switching)} of the {len(switching)} that switch, and "
        f"{counted(len(named - switching), 'other')}."
    )


def _name(sender: str, receiver: str, directed: bool) -> str:
    return f"{sender} → {receiver}" if directed else " – ".join(sorted([sender, receiver]))


def _true_strengths(path: Path, info: dict[str, Any], directed: bool) -> Strengths:
    names = {region["name"] for region in info["regions"]}
    truth: Strengths = defaultdict(lambda: np.zeros(info["rows"]))
    for link in read_tsv(path).itertuples():
        if link.run == str(info["run"]) and {link.receiver, link.sender} <= names:
            name = _name(link.sender, link.receiver, directed)
            truth[name][link.row - 1] = np.sign(link.coefficient)
    return dict(truth)


def _found_strengths(view: View, bit: int, info: dict[str, Any], directed: bool) -> Strengths:
    names = [region["name"] for region in info["regions"]]
    sizes = ((view.codes >> SIZE_SHIFT) + 1) / (LARGEST_SIZE + 1)
    strengths = np.where(view.codes & POSITIVE_BIT, sizes, -sizes) * (view.codes & bit > 0)
    if bit == SAME_SCAN and not directed:
        strengths = strengths * (view.codes & OFF == 0)
    only_lags = info["rows"] - strengths.shape[1]
    strengths = np.pad(strengths, [(0, 0), (only_lags, 0)])
    return {
        _name(names[sender], names[receiver], directed): path
        for (receiver, sender), path in zip(view.pairs, strengths, strict=True)
        if path.any()
    }

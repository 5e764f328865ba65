"""The networks of a data set or a group, packed for resources/report/explorer.js."""

import base64
import zlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from tvp_tvar.hybrid.findings import NEARLY_ABSENT
from tvp_tvar.hybrid.lagged.leading import at_lag, leading_lag
from tvp_tvar.hybrid.result import Analysis
from tvp_tvar.paper.connections import clearest_lag, top_pairs
from tvp_tvar.plots.region_circle import circle_angles
from tvp_tvar.shared.result import load
from tvp_tvar.shared.short_names import short_labels
from tvp_tvar.shared.timeline import block_events, event_rows, level_stretches, stretches
from workflow_scripts.common.files import read_tsv
from workflow_scripts.report.sections import Analysed, Section
from workflow_scripts.report.templates import RESOURCES

# A connection at one time is a byte: a bit for each rule, a bit for its sign, three for its size.
LAGGED, SAME_SCAN, WEAKENED, OFF = 1, 2, 4, 8
PAPER_RULES = {"paper": 1, "signed": 2, "fdr": 4, "top": 8}
POSITIVE_BIT, SIZE_SHIFT, LARGEST_SIZE = 16, 5, 7
_GROUP_NETWORKS = {"same_scan": SAME_SCAN, "network": LAGGED}

Links = tuple[np.ndarray, np.ndarray]  # (link, 2), receiver then sender; and codes (link, time)


@dataclass(frozen=True)
class View:
    """What one method found. Pairs that are never connected are left out."""

    model: str
    first_scan: int
    pairs: np.ndarray
    codes: np.ndarray
    warned: bool
    bands: dict[str, dict[str, list[float]]] = field(default_factory=dict)
    unfitted: list[int] = field(default_factory=list)  # the times, from 1, that have no lags

    def packed(self) -> dict[str, Any]:
        # A connection changes slowly, so its bytes compress well.
        return {
            "model": self.model,
            "warned": self.warned,
            "times": self.codes.shape[1],
            "firstScan": self.first_scan,
            "pairs": _packed(self.pairs.astype("<u2")),
            "codes": _packed(self.codes),
            "bands": self.bands,
            "unfitted": self.unfitted,
        }


def views_of(dataset: Analysed, top: int) -> dict[str, View]:
    views = {}
    if dataset.hybrid:
        views["hybrid"] = _hybrid_view(dataset.path("hybrid", "analysis.nc"))
    if dataset.has_paper:
        views["paper"] = _paper_view(dataset, top)
    return views


def explorer(
    viewed: list[tuple[Analysed, dict[str, View]]], group: Section | None
) -> dict[str, Any]:
    """Return all that the view holds: the group's networks first, then each data set's."""
    entries = [(dataset, dataset.info, views) for dataset, views in viewed]
    if group and any(test["stem"] in _GROUP_NETWORKS for test in group.summary["tests"]):
        dataset = max(
            (each for each, _ in viewed if each.hybrid), key=lambda each: len(each.labels)
        )
        tests = {
            _GROUP_NETWORKS[test["stem"]]: dataset.out / "group" / f"{test['stem']}.nc"
            for test in group.summary["tests"]
            if test["stem"] in _GROUP_NETWORKS and not test["left_out"]
        }
        names = [region["name"] for region in dataset.info["regions"]]
        view = _group_view(tests, names, bool(group.summary["warnings"]))
        info = {"label": "All subjects", "synthetic": dataset.info["synthetic"]}
        entries.insert(0, (dataset, info, {"hybrid": view}))
    layouts, networks = [], []
    for dataset, info, views in entries:
        if (layout := _layout_of(dataset)) not in layouts:
            layouts.append(layout)
        networks.append(
            {
                "label": info["label"],
                "synthetic": info["synthetic"],
                "marks": _marks(info) if "rows" in info else [],
                "views": {method: view.packed() for method, view in views.items()},
                "layout": layouts.index(layout),
            }
        )
    places = next((layout["places"] for layout in layouts if layout["places"]), None)
    return {"networks": networks, "layouts": layouts, "brain": places and _brain_page(places)}


def _layout_of(dataset: Analysed) -> dict[str, Any]:
    regions = dataset.info["regions"]
    places = [[region[axis] for axis in "xyz"] for region in regions]
    return {
        "labels": short_labels(dataset.labels),
        "names": [region["description"] or region["name"] for region in regions],
        "angles": circle_angles(dataset.labels).round(4).tolist(),
        "places": None if any(None in place for place in places) else places,
    }


def _hybrid_view(path: Path) -> View:
    result = load(path)
    assert isinstance(result, Analysis)
    scans = result.data["scan"].values
    links = [_same_scan_links(result.same_scan)]
    unfitted = []
    if result.has_lags:
        links.append(_lagged_links(result.network, scans))
        unfitted = (np.flatnonzero(~np.isin(scans, result.network["scan"])) + 1).tolist()
    pairs, codes = map(np.concatenate, zip(*links, strict=True))
    warned = bool(result.warnings)
    return View("the hybrid analysis", int(scans[0]), pairs, codes, warned, unfitted=unfitted)


def _group_view(tests: dict[int, Path], names: list[str], warned: bool) -> View:
    """Return the view of the group's networks.

    `tests` are the stored tests of the mean networks, by their bits.
    """
    links = []
    for bit, path in tests.items():
        found = xr.load_dataset(path)[["mean", "significant"]].transpose("receiver", "sender")
        found = found.reset_coords(drop=True).reindex(receiver=names, sender=names, fill_value=0)
        passed = found["significant"].values
        pairs = _strongest_first(np.tril(passed) if bit == SAME_SCAN else passed, found["mean"])
        links.append((pairs, _codes(np.array(bit), found["mean"].values[*pairs.T][:, None])))
    pairs, codes = map(np.concatenate, zip(*links, strict=True))
    return View("the test across subjects", 1, pairs, codes, warned)


def _paper_view(dataset: Analysed, top: int) -> View:
    networks = dataset.networks()
    _, coefficient, ratio = clearest_lag(networks.pooled.mean, networks.pooled.sd)
    found = networks.links | {"top": np.zeros_like(networks.links["paper"])}
    for t, probability in enumerate(found["probability"]):
        found["top"][t][top_pairs(probability, ratio[t], top)] = True
    rules = np.bitwise_or.reduce([found[rule] * np.uint8(bit) for rule, bit in PAPER_RULES.items()])
    pairs = np.argwhere(rules.any(axis=0))
    return View(
        dataset.network_name,
        int(dataset.counts["scan"].iloc[0]),
        pairs,
        _codes(rules[:, *pairs.T].T, coefficient[:, *pairs.T].T),
        bool(dataset.network_warning),
        _bands(dataset) if "null_band" in dataset.sections else {},
    )


def _same_scan_links(found: xr.Dataset) -> Links:
    """Code each line: one that changes by its stretches, and any other by its correlation."""
    pairs = _strongest_first(np.tril(found["connected"] | found["changing"]), found["correlation"])
    sizes = np.repeat(found["correlation"].values[*pairs.T][:, None], found.sizes["scan"], axis=1)
    rules = np.full(sizes.shape, SAME_SCAN)
    ends = [found.indexes["sender"].get_indexer(found[end].values) for end in ("second", "first")]
    for index in np.flatnonzero(found["changing"].values[*ends]):
        row = np.isin(pairs, [end[index] for end in ends]).all(axis=1)
        average, direction = sizes[row][0, 0], found["direction"].values[index]
        # Each stretch has one value, which also stands for its censored scans.
        for start, end, _ in level_stretches(direction + 2):
            path = found["path"].values[index, start:end]
            size = np.nanmedian(path) if np.isfinite(path).any() else average
            sizes[row, start:end] = size
            if abs(size) < NEARLY_ABSENT["correlation"]:
                rules[row, start:end] += OFF
            elif direction[start] * size < 0:
                rules[row, start:end] += WEAKENED
    return pairs, _codes(rules, sizes)


def _lagged_links(network: xr.Dataset, scans: np.ndarray) -> Links:
    connected = network["connected"].values
    pairs = np.argwhere(connected.any(axis=0))
    mean = network["mean"].values[:, :, *pairs.T]
    lag = leading_lag(np.abs(mean).mean(axis=0, keepdims=True), axis=1)
    codes = np.zeros((len(pairs), len(scans)), np.uint8)
    fitted = np.searchsorted(scans, network["scan"].values)
    codes[:, fitted] = _codes(LAGGED * connected[:, *pairs.T].T, at_lag(mean, lag, axis=1).T)
    return pairs, codes


def _strongest_first(linked: np.ndarray, strength: xr.DataArray) -> np.ndarray:
    """Order the pairs by their strength.

    Only so many pairs are drawn, and their codes are too coarse to say which.
    """
    return np.argwhere(linked)[np.argsort(-np.abs(strength.values[linked != 0]), kind="stable")]


def _codes(rules: np.ndarray, coefficient: np.ndarray) -> np.ndarray:
    size = np.abs(coefficient) * (rules > 0)
    level = np.rint(LARGEST_SIZE * size / (size.max(initial=0) or 1)).astype(np.uint8)
    codes = rules + POSITIVE_BIT * (coefficient > 0) + (level << SIZE_SHIFT)
    return np.where(rules > 0, codes, 0).astype(np.uint8)


def _packed(values: np.ndarray) -> str:
    return base64.b64encode(zlib.compress(values.tobytes())).decode()


def _bands(dataset: Analysed) -> dict[str, dict[str, list[float]]]:
    by_rule = read_tsv(dataset.path("null_band", "band.tsv")).sort_values("t").groupby("rule")
    return {rule: rows[["lower", "upper"]].round(1).to_dict("list") for rule, rows in by_rule}


def _marks(info: dict[str, Any]) -> list[dict[str, Any]]:
    """Return the censored scans and each kind of event, as spans of a first scan and a length."""
    censored = stretches(np.isin(np.arange(info["rows"]), info.get("censored", [])))
    events = [*info.get("events", []), *block_events(info.get("regressors") or {})]
    rows = [("censored", [(a - 0.5, b - a) for a, b in censored]), *event_rows(events).items()]
    return [
        {"name": name, "spans": (np.array(spans).round(2) + [info["first_scan"], 0]).tolist()}
        for name, spans in rows
        if spans
    ]


def _brain_page(places: list[list[float]]) -> str:
    """Return nilearn's interactive brain, as one page that the explorer fills with any network."""
    # nilearn's plotting takes seconds to import, and most tables have no coordinates.
    from nilearn.plotting import view_markers

    before, _, after = view_markers(np.array(places)).get_standalone().rpartition("</body>")
    script = (RESOURCES / "report/brain.js").read_text(encoding="utf-8")
    return f"{before}<script>{script}</script></body>{after}"

"""Every network of one data set, packed for resources/report/explorer.js."""

import base64
import zlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from tvp_tvar.paper.connections import clearest_lag, top_pairs
from tvp_tvar.plots.region_circle import circle_angles, short_labels
from tvp_tvar.shared.result import load
from tvp_tvar.shared.timeline import block_events, event_rows, stretches
from workflow_scripts.common.files import read_tsv
from workflow_scripts.figures.dataset_results import DatasetResults

# A connection at one time is a byte: a bit for each rule, a bit for its sign, three for its size.
RULE_BITS = {"hybrid": 1, "paper": 1, "signed": 2, "fdr": 4, "top": 8}
POSITIVE_BIT, SIZE_SHIFT, LARGEST_SIZE = 16, 5, 7


@dataclass(frozen=True)
class View:
    """What one method found."""

    model: str
    first_scan: int
    codes: np.ndarray  # (t, receiver, sender)
    warned: bool
    bands: dict[str, dict[str, list[float]]] = field(default_factory=dict)

    def packed(self) -> dict[str, Any]:
        # Ordered [receiver, sender, t]: a connection changes slowly, so its bytes compress well.
        codes = zlib.compress(self.codes.transpose(1, 2, 0).tobytes())
        return {
            "model": self.model,
            "warned": self.warned,
            "times": len(self.codes),
            "firstScan": self.first_scan,
            "codes": base64.b64encode(codes).decode(),
            "bands": self.bands,
        }


def network_data(results: DatasetResults, views: dict[str, View]) -> dict[str, Any]:
    regions = results.info["regions"]
    places = [[region[axis] for axis in "xyz"] for region in regions]
    return {
        "label": results.label,
        "synthetic": results.info["synthetic"],
        "labels": short_labels(results.labels),
        "names": [region["description"] or region["name"] for region in regions],
        "angles": circle_angles(results.labels).round(4).tolist(),
        "places": None if any(None in place for place in places) else places,
        "marks": _marks(results.info),
        "views": {method: view.packed() for method, view in views.items()},
    }


def hybrid_view(path: Path) -> View:
    result = load(path)
    network = result.network
    mean = network["mean"].values
    leading = (np.abs(mean) / network["lag"].values[:, None, None]).argmax(axis=1, keepdims=True)
    rules = network["connected"].values * np.uint8(RULE_BITS["hybrid"])
    codes = _codes(rules, np.take_along_axis(mean, leading, axis=1)[:, 0])
    model = "the hybrid model (an extension)"
    return View(model, int(network["scan"][0]), codes, bool(result.warnings))


def paper_view(results: DatasetResults, top: int, with_band: bool) -> View:
    found = results.network()
    _, coefficient, ratio = clearest_lag(found["mean"], found["sd"])
    found["top"] = np.zeros_like(found["paper"])
    for t, probability in enumerate(found["probability"]):
        found["top"][t][top_pairs(probability, ratio[t], top)] = True
    bits = [found[rule] * np.uint8(bit) for rule, bit in RULE_BITS.items() if rule in found]
    return View(
        results.network_name,
        int(results.counts["scan"].iloc[0]),
        _codes(np.asarray(np.sum(bits, 0, np.uint8)), coefficient),
        bool(results.network_warning),
        _bands(results) if with_band else {},
    )


def _codes(rules: np.ndarray, coefficient: np.ndarray) -> np.ndarray:
    size = np.abs(coefficient) * (rules > 0)
    level = np.rint(LARGEST_SIZE * size / (size.max() or 1)).astype(np.uint8)
    codes = rules + POSITIVE_BIT * (coefficient > 0) + (level << SIZE_SHIFT)
    return np.where(rules > 0, codes, 0).astype(np.uint8)


def _bands(results: DatasetResults) -> dict[str, dict[str, list[float]]]:
    by_rule = read_tsv(results.path("null_band", "band.tsv")).sort_values("t").groupby("rule")
    return {rule: rows[["lower", "upper"]].round(1).to_dict("list") for rule, rows in by_rule}


def _marks(info: dict[str, Any]) -> list[dict[str, Any]]:
    """The censored scans and each kind of event, as spans of a first scan and a length."""
    censored = stretches(np.isin(np.arange(info["rows"]), info.get("censored", [])))
    events = [*info.get("events", []), *block_events(info.get("regressors") or {})]
    rows = [("censored", [(a - 0.5, b - a) for a, b in censored]), *event_rows(events).items()]
    return [
        {"name": name, "spans": (np.array(spans).round(2) + [info["first_scan"], 0]).tolist()}
        for name, spans in rows
        if spans
    ]

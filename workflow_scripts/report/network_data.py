"""Every network of one data set, packed for resources/report/explorer.js."""

import base64
import zlib
from typing import Any

import numpy as np

from tvp_tvar.analysis.connections import clearest_lag, top_pairs
from tvp_tvar.plots.region_circle import circle_angles, short_labels
from workflow_scripts.common.files import read_tsv
from workflow_scripts.figures.dataset_results import DatasetResults

# A connection at one time is a byte: a bit for each rule, a bit for its sign, three for its size.
RULE_BITS = {"paper": 1, "signed": 2, "fdr": 4, "top": 8}
POSITIVE_BIT, SIZE_SHIFT, LARGEST_SIZE = 16, 5, 7


def network_data(results: DatasetResults, top: int, with_band: bool) -> dict[str, Any]:
    regions = results.info["regions"]
    # Ordered [receiver, sender, t]: a connection changes slowly, so its bytes compress well.
    packed = zlib.compress(_codes(results, top).transpose(1, 2, 0).tobytes())
    places = [[region[axis] for axis in "xyz"] for region in regions]
    return {
        "label": results.label,
        "model": results.network_name,
        "synthetic": results.info["synthetic"],
        "warning": results.network_warning,
        "times": len(results.counts),
        "firstScan": int(results.counts["scan"].iloc[0]),
        "labels": short_labels(results.labels),
        "names": [region["description"] or region["name"] for region in regions],
        "angles": circle_angles(results.labels).round(4).tolist(),
        "places": None if any(None in place for place in places) else places,
        "codes": base64.b64encode(packed).decode(),
        "bands": _bands(results) if with_band else {},
    }


def _codes(results: DatasetResults, top: int) -> np.ndarray:
    found = results.network()
    _, coefficient, ratio = clearest_lag(found["mean"], found["sd"])
    found["top"] = np.zeros_like(found["paper"])
    for t, probability in enumerate(found["probability"]):
        found["top"][t][top_pairs(probability, ratio[t], top)] = True
    rules = np.sum([found[rule] * np.uint8(bit) for rule, bit in RULE_BITS.items()], 0, np.uint8)
    size = np.abs(coefficient) * (rules > 0)
    level = np.rint(LARGEST_SIZE * size / (size.max() or 1)).astype(np.uint8)
    codes = rules + POSITIVE_BIT * (coefficient > 0) + (level << SIZE_SHIFT)
    return np.where(rules > 0, codes, 0).astype(np.uint8)


def _bands(results: DatasetResults) -> dict[str, dict[str, list[float]]]:
    by_rule = read_tsv(results.path("null_band", "band.tsv")).sort_values("t").groupby("rule")
    return {rule: rows[["lower", "upper"]].round(1).to_dict("list") for rule, rows in by_rule}

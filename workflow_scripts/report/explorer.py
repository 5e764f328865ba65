"""All that the report's view of the networks holds: the group's first, then each data set's."""

from typing import Any

import numpy as np

from workflow_scripts.report import network_data
from workflow_scripts.report.network_data import LAGGED, SAME_SCAN, View
from workflow_scripts.report.sections import Analysed, Section
from workflow_scripts.report.templates import RESOURCES

_GROUP_NETWORKS = {"same_scan": SAME_SCAN, "network": LAGGED}


def views_of(dataset: Analysed, top: int) -> dict[str, View]:
    results, views = dataset.results, {}
    if dataset.hybrid:
        views["hybrid"] = network_data.hybrid_view(results.path("hybrid", "analysis.nc"))
    if dataset.has_paper:
        views["paper"] = network_data.paper_view(results, top, "null_band" in dataset.sections)
    return views


def explorer(
    viewed: list[tuple[Analysed, dict[str, View]]], group: Section | None
) -> dict[str, Any]:
    entries = [(dataset.results, dataset.results.info, views) for dataset, views in viewed]
    if group:
        results = next(dataset.results for dataset, _ in viewed if dataset.hybrid)
        tests = {
            _GROUP_NETWORKS[test["stem"]]: results.out / "group" / f"{test['stem']}.nc"
            for test in group.summary["tests"]
            if test["stem"] in _GROUP_NETWORKS and not test["left_out"]
        }
        names = [region["name"] for region in results.info["regions"]]
        view = network_data.group_view(tests, names, bool(group.summary["warnings"]))
        info = {"label": "All subjects", "synthetic": results.info["synthetic"]}
        entries.insert(0, (results, info, {"hybrid": view}))
    layouts, networks = [], []
    for results, info, views in entries:
        if (layout := network_data.layout_of(results)) not in layouts:
            layouts.append(layout)
        networks.append(network_data.network_data(info, views) | {"layout": layouts.index(layout)})
    places = next((layout["places"] for layout in layouts if layout["places"]), None)
    return {"networks": networks, "layouts": layouts, "brain": places and _brain_page(places)}


def _brain_page(places: list[list[float]]) -> str:
    """nilearn's interactive brain, as one page that the explorer fills with any network."""
    # nilearn's plotting takes seconds to import, and most tables have no coordinates.
    from nilearn.plotting import view_markers

    before, _, after = view_markers(np.array(places)).get_standalone().rpartition("</body>")
    script = (RESOURCES / "report/brain.js").read_text(encoding="utf-8")
    return f"{before}<script>{script}</script></body>{after}"

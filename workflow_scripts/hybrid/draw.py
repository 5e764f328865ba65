"""One data set's hybrid analysis in figures."""

from pathlib import Path

from tvp_tvar.hybrid.result import Analysis
from tvp_tvar.plots import hybrid, same_scan
from tvp_tvar.plots.hybrid_network import notice_figure
from tvp_tvar.shared.result import load
from workflow_scripts.common.figures import save_figure
from workflow_scripts.common.stamp import Stamp
from workflow_scripts.hybrid.planning import LAGGED_NAMES, shown_names

_FIGURES = {
    "same_scan_network": (
        same_scan.network_figure,
        "the regions that move together within a scan, beyond what others explain. Red is a "
        "positive strength and blue a negative one. A line has no direction.",
    ),
    "same_scan_change": (
        same_scan.change_figure,
        "the same-scan connections against time, those that change first.",
    ),
    "hybrid_lasting": (
        hybrid.lasting_figure,
        "the lagged connections that are there on average over the run. Red is a positive "
        "coefficient and blue a negative one, between standardised series, at the lag that leads "
        "the pair. Arrows point from sender to receiver, but in fMRI the pair is surer than its "
        "direction.",
    ),
    "hybrid_connections": (
        hybrid.paths_figure,
        "the coefficient of each lagged connection that is there at some time, those that change "
        "first. A black line marks the scans in which one surely differs from its own average.",
    ),
    "hybrid_change": (
        hybrid.change_figure,
        "how much the lagged connections' departures from their averages add to the series. This "
        "is above 0 even where nothing changes. So a test of change scores the whole run beside "
        "surrogates: synthetic runs with the same average network and noise, but no change.",
    ),
}


def main(analysis: Path, preset: str, figures: Path, lags: int) -> None:
    """Draw into the folder `figures`. `lags` are those that were asked for."""
    result = load(analysis)
    assert isinstance(result, Analysis)
    about = result.data.attrs
    stamp = Stamp.of_hybrid(preset, about["synthetic"], " ".join(result.warnings))
    subject = f"{about['label']}, by the hybrid analysis (an extension): "
    for name in shown_names(lags)[0]:
        draw, caption = _FIGURES[name]
        # Files that were planned must exist, even if the series turned out to allow no lags.
        if name in LAGGED_NAMES and not result.has_lags:
            save_figure(
                notice_figure(result.lags_left_out),
                figures / name,
                Stamp.of_hybrid(preset),
                subject,
            )
        else:
            save_figure(draw(result), figures / name, stamp, subject + caption)

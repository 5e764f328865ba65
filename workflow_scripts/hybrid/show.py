"""One data set's hybrid analysis in words, figures and tables."""

from pathlib import Path

from tvp_tvar.hybrid.findings import DIRECTION_CAVEAT
from tvp_tvar.hybrid.result import Analysis
from tvp_tvar.plots.hybrid import change_figure, lasting_figure, paths_figure
from tvp_tvar.shared.result import load
from workflow_scripts.common.figures import save_figure
from workflow_scripts.common.files import write_json, write_tsv
from workflow_scripts.common.script import run
from workflow_scripts.common.stamp import Stamp
from workflow_scripts.common.tables import write_table

FORMAT_VERSION = 1
_LASTING = (
    "the connections that are there on average over the run. Red is a positive coefficient and "
    "blue a negative one, between standardised series, at the lag that leads the pair. Arrows "
    "point from sender to receiver, but in fMRI the pair is surer than its direction."
)
_PATHS = (
    "the coefficient of each connection that is there at some time, those that change first. A "
    "black line marks the scans in which one surely differs from its own average."
)
_CHANGE = (
    "how much the connections' departures from their averages add to the series. This is above 0 "
    "even where nothing changes, and is larger where the series are."
)
_TEST = (
    " So the test scores the whole run's change, and that of surrogates: synthetic runs with the "
    "same average network and noise, but no change."
)


def main(
    analysis: Path,
    preset: str,
    summary: Path,
    lasting: list[Path],
    paths: list[Path],
    change: list[Path],
    connections: list[Path],
    changes: list[Path],
    size: Path,
) -> None:
    result = load(analysis)
    assert isinstance(result, Analysis)
    about = result.data.attrs
    stamp = Stamp(preset, about["synthetic"], " ".join(result.warnings))
    subject = f"{about['label']}, by the hybrid analysis (an extension): "
    save_figure(lasting_figure(result), lasting, stamp, subject + _LASTING)
    save_figure(paths_figure(result), paths, stamp, subject + _PATHS)
    tested = result.change_test is not None
    save_figure(change_figure(result), change, stamp, subject + _CHANGE + _TEST * tested)

    found, changed = result.connections(), result.changed_connections()
    caption = "each connection's coefficient on average over the run, and its uncertainty (sd)."
    shown = found.round(3).rename(columns=str.capitalize)
    write_table(found, connections[0], connections[1], subject + caption, stamp, shown=shown)
    caption = "the scans in which a connection is surely above or below its own average."
    shown = changed.rename(columns=lambda name: name.capitalize().replace("_", " "))
    write_table(changed, changes[0], changes[1], subject + caption, stamp, shown=shown)
    write_tsv(result.changes["size"].to_dataframe()[["scan", "size"]], size)
    scope, *answer = (text for text in result.findings() if text != DIRECTION_CAVEAT)
    write_json(
        {
            "format_version": FORMAT_VERSION,
            "notes": [*answer, scope],
            "warnings": result.warnings,
            "connections": len(found),
            "strongest": found[["sender", "receiver"]].head(1).to_numpy(),
            "changing": changed[["sender", "receiver"]].drop_duplicates().to_numpy(),
            "change_size": result.change_size,
            "change_p": result.change_p,
            "r_hat": result.r_hat,
        },
        summary,
    )


if __name__ == "__main__":
    run(main)

"""Write one topic of the selected model's dynamics: its numbers, table, figure and summary."""

import warnings
from pathlib import Path
from typing import Any

import xarray as xr

from tvp_tvar.paper.own_units import series_data
from tvp_tvar.shared.storage import write_tree
from workflow_scripts.chain_files import read_chain
from workflow_scripts.common.figures import save_figure
from workflow_scripts.common.files import read_series, read_tsv, write_json
from workflow_scripts.common.tables import TableFiles, formatted, write_table
from workflow_scripts.dataset_results import DatasetResults
from workflow_scripts.dynamics.topics import TOPICS, Model
from workflow_scripts.sources.dataset import naming_run

# Of values.nc and summary.json.
FORMAT_VERSION = 1


def main(
    results: DatasetResults,
    topic: str,
    regions: Path,
    series: Path,
    chains: list[Path],
    detrend: bool,
    asked: dict[str, Any],
    values: Path,
    summary: Path,
    table: TableFiles,
    figure: list[Path],
) -> None:
    """Write the files of one `topic`.

    `asked` holds the settings of the config's group `dynamics` that the topic uses.
    """
    raw, standardised = read_tsv(regions, text=()), read_series(series)[0]
    data = series_data(raw, standardised, detrend, results.dates, results.info["first_scan"])
    data = data.assign_coords(series=results.labels)
    with naming_run(results.dataset), warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always", UserWarning)
        shown = TOPICS[topic](Model.of(data, list(map(read_chain, chains))), **asked)
    cautions = list(dict.fromkeys(str(w.message) for w in raised if w.category is UserWarning))

    write_tree(xr.DataTree(shown.values.assign_attrs(format_version=FORMAT_VERSION)), values)
    record = {"findings": {shown.title: shown.finding}, "notes": shown.notes, "warnings": cautions}
    write_json({"format_version": FORMAT_VERSION} | record, summary)
    stamp = results.stamp(*cautions, results.explosive_warning, results.network_warning)
    subject = f"{results.label}, under {results.network_name}: "
    cells = formatted(shown.table, shown.columns)
    write_table(shown.table, *table, subject + shown.table_caption, stamp, shown=cells)
    save_figure(shown.figure, figure, stamp, subject + shown.figure_caption)

"""Compare numbers of lags, each by the model that its chains select."""

from collections import defaultdict
from pathlib import Path

from tvp_tvar.paper.comparison import compare_models
from tvp_tvar.paper.lag_choice import lag_finding, lag_table
from workflow_scripts.chain_files import read_chain
from workflow_scripts.common.files import write_json
from workflow_scripts.common.tables import TableFiles, formatted, write_table
from workflow_scripts.dataset_results import DatasetResults

FORMAT_VERSION = 1
_COLUMNS = {
    "Lags": "{lags}",
    "Configuration": "{config}",
    "Rank": "{rank}",
    "DIC c,1": "{dic_c1:.1f}",
    "Monte Carlo error": "{se_c1:.1f}",
    "R-hat": "{rhat_max:.2f}",
}


def main(
    results: DatasetResults, chains: list[Path], lags_in_use: int, summary: Path, table: TableFiles
) -> None:
    by_lags = defaultdict(list)
    for chain in map(read_chain, chains):
        by_lags[chain.settings.lags].append(chain)
    models = lag_table([compare_models(each, results.dataset) for each in by_lags.values()])
    best = int(models["selected"].argmax())
    finding = lag_finding(models)
    if (lags := models["lags"][best]) != lags_in_use:
        finding += (
            f" All other results are with {lags_in_use}: to change that, run again with "
            f"--lags {lags}, or set `model.lags`."
        )
    record = {"findings": {"The number of lags": finding}, "notes": [], "warnings": []}
    write_json({"format_version": FORMAT_VERSION} | record, summary)
    caption = (
        f"{results.label}: the selected model for each number of lags, all fitted to the same "
        "rows. A lower DIC is better. The chosen one is in bold."
    )
    write_table(models, *table, caption, results.stamp(), [(best, 3)], formatted(models, _COLUMNS))

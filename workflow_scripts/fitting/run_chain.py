"""Sample one chain. Thousands of these jobs run, so the imports stay light."""

import time
from dataclasses import asdict
from pathlib import Path
from typing import Any

from workflow_scripts.chain_files import CHAIN_FILES, Chain, chain_origin, settings_in, write_chain
from workflow_scripts.common.files import read_json, read_series
from workflow_scripts.common.records import naming_file


def main(
    series: Path,
    dataset: str,
    chain: int,
    options: dict[str, Any],
    keep: dict[str, Any],
    output: Path,
    config: str | None = None,
    rank: int | None = None,
    selected: Path | None = None,
    skipped_rows: int = 0,
) -> None:
    """Sample `config` at `rank` or at its knee in `selected`, or else the model selected there.

    The seed comes from `dataset`, the model and `chain`, so a replay is the same chain.
    """
    y = read_series(series)[0][skipped_rows:]
    model = read_json(selected) if selected else {}
    rank = rank or (model["knees"][config] if config else model["rank"])
    origin = chain_origin(dataset, y, config or model["config"], rank, chain, options)
    origin |= {key: keep[key] for key in ("connectivity_draws", "deltas") if key in keep}
    if keep.get("whole_paths"):
        origin["whole_draws"] = keep["parameter_draws"]
    if CHAIN_FILES.kept(output, origin):
        return
    from tvp_core.fitting import fit_chain
    from tvp_core.recording import Keep

    with naming_file(output):
        fit = fit_chain(y, settings_in(origin), origin["seed"], Keep(**keep))
    print(f"Sampled {origin['iterations']} sweeps. DIC: {fit.dic}")
    recorded = asdict(fit.recorded_connectivity) if fit.recorded_connectivity else {}
    numbers = fit.dic, fit.p_d, fit.trace_labels, fit.traces, fit.draws, recorded
    write_chain(Chain(origin, time.process_time(), *numbers), output)

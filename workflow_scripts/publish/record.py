"""What made a published folder: the settings, the software and the CPU time."""

import re
from pathlib import Path, PurePosixPath
from typing import Any

from workflow_scripts.chain_files import read_chain
from workflow_scripts.common.files import read_tsv
from workflow_scripts.common.provenance import software
from workflow_scripts.simulation import design
from workflow_scripts.simulation.batch_files import read_batches

# For each analysis: tables with a row a chain, and the chain files that no table lists.
_SAMPLING = {
    "fmri": ("selection/{dataset}/chains.tsv", "connectivity/{dataset}/chain-*.npz"),
    "granger": ("connectivity/{dataset}/chain-*.npz",),
    "prediction": ("prediction/{dataset}/*/chain-*.npz",),
    "null_band": ("null_band/{dataset}/surrogate-*.npz",),
    "controls": ("controls/{dataset}/*/chain-*.npz",),
    "calibration": ("calibration/*/*/replicate-*.npz",),
    "sensitivity": (
        "sensitivity/*/selection/{dataset}/chains.tsv",
        "sensitivity/*/connectivity/{dataset}/chain-*.npz",
    ),
}
_ELSEWHERE = re.compile(r"[/~]|\.\./|\w+://")


def provenance(out: Path, settings: dict[str, Any], datasets: list[str]) -> dict[str, Any]:
    # The hybrid's chains do not record their time.
    analyses = [name for name in settings["publish"]["include"] if name not in ("analyse", "group")]
    seconds = {name: round(_cpu_seconds(out, name, settings, datasets), 1) for name in analyses}
    return {"settings": without_locations(settings), "software": software(), "cpu_seconds": seconds}


def without_locations(value: Any) -> Any:
    """Return settings with addresses hidden, and outside paths cut to their last part."""
    if isinstance(value, dict):
        return {key: without_locations(item) for key, item in value.items()}
    if isinstance(value, list):
        return [without_locations(item) for item in value]
    if isinstance(value, str) and _ELSEWHERE.match(value):
        return "<address>" if "://" in value else f".../{PurePosixPath(value).name}"
    return value


def _cpu_seconds(out: Path, analysis: str, settings: dict[str, Any], datasets: list[str]) -> float:
    if analysis == "simulation":
        batches = design.all_batches(design.study_of(settings))
        return sum(seconds for _, _, seconds in read_batches(out / "simulation", batches))
    patterns = {form.format(dataset=name) for form in _SAMPLING[analysis] for name in datasets}
    return sum(
        read_tsv(path)["cpu_seconds"].sum()
        if path.suffix == ".tsv"
        else read_chain(path).cpu_seconds
        for pattern in patterns
        for path in out.glob(pattern)
    )

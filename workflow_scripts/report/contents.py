"""Which analyses a report covers, and under which heading. The Snakefile imports this."""

import json
import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from os.path import exists
from pathlib import Path
from typing import Any

from workflow_scripts.sources.dataset import Dataset

# In reading order.
HEADINGS = {
    "group": "Across subjects",
    "analyse": "Hybrid analysis (an extension)",
    "figures": "The paper's method: selected model and connections",
    "null_band": "Connections against chance",
    "controls": "Controls for a rising count",
    "convergence": "Convergence",
    "prediction": "Held-out prediction",
    "sensitivity": "Sensitivity to the settings",
    "quality": "Data quality",
    "calibration": "Calibration of the Granger rules",
    "simulation": "Monte Carlo study",
}
CORE = ("figures", "convergence", "quality")
# The sections that come with each method, and the targets that imply it.
_METHODS = [
    (CORE, {"fmri", *HEADINGS} - {"group", "analyse", "quality", "simulation"}),
    (("analyse", "quality"), {"analyse", "hybrid", "group"}),
]


def included(
    files: Mapping[str, Sequence[str]],
    requested: Collection[str],
    defaults: Collection[str],
    fits: Collection[str],
) -> dict[str, Sequence[str]]:
    """The analyses that this run was asked for, and those already finished on these `fits`.

    `defaults` are the targets that `all` stands for. With nothing else to show, their methods are.
    """
    wanted = {*requested, *(defaults if "all" in requested else ())}
    finished = {name for name, paths in files.items() if paths and all(map(exists, paths))}
    # The files of these two bear no data set's name, so they may be left from other data.
    if "figures" not in finished:
        finished -= {"calibration"}
    if "group" in finished and _grouped(files["group"]) != set(fits):
        finished -= {"group"}
    wanted |= finished
    if not any(wanted & {"simulation", *targets} for _, targets in _METHODS):
        wanted |= {"fmri", "analyse"} & set(defaults)
    wanted |= {name for sections, targets in _METHODS if wanted & targets for name in sections}
    return {name: files[name] for name in HEADINGS if name in wanted and files.get(name)}


def handed_down(chosen: Iterable[str], by_the_run: bool) -> list[str]:
    """A cluster's job plans anew without the run's targets, so it inherits the run's sections."""
    if by_the_run or "TVP_REPORT" not in os.environ:
        os.environ["TVP_REPORT"] = " ".join(chosen)
    return os.environ["TVP_REPORT"].split()


def _grouped(files: Sequence[str]) -> set[str]:
    summary = next(path for path in map(Path, files) if path.name == "summary.json")
    return set(json.loads(summary.read_bytes()).get("datasets", ()))


def memory_mb(
    config: dict[str, Any], sections: Collection[str], datasets: Iterable[Dataset]
) -> int:
    """A fit's moments take about 80 bytes for each time, lag and pair. One is held at a time."""
    lags = config["model" if "figures" in sections else "hybrid"]["lags"]
    return 1000 + int(80e-6 * lags * max((d.rows * d.series**2 for d in datasets), default=0))


def dataset_of(path: Path | str, datasets: Collection[str]) -> str:
    """Empty for a file about the whole run."""
    _, _, *within_run = Path(path).parts
    is_nested = len(within_run) == 3 and within_run[0] != "simulation"
    return within_run[1] if is_nested and within_run[1] in datasets else ""


def caption_name(path: Path | str) -> str:
    return "-".join(Path(path).with_suffix(".rst").parts[2:])


def captioned(files: Mapping[str, Sequence[str]]) -> list[tuple[str, str]]:
    """Each figure's PNG and each table's TSV, with its analysis."""
    shown_as = {".png": ".png", ".tex": ".tsv"}
    return [
        (analysis, str(path.with_suffix(shown_as[path.suffix])))
        for analysis, paths in files.items()
        for path in map(Path, paths)
        if path.suffix in shown_as
    ]


def placement(analysis: str, path: str, datasets: Collection[str]) -> dict[str, Any]:
    """Where `snakemake --report` lists a file."""
    kind = "figure" if path.endswith(".png") else "table"
    return {
        "category": HEADINGS[analysis],
        "subcategory": dataset_of(path, datasets) or "All data sets",
        "labels": {"item": f"{Path(path).stem.replace('_', ' ')} ({kind})"},
    }

"""Which analyses a report covers, and under which heading. The Snakefile imports this."""

import json
import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from os.path import exists
from pathlib import Path
from typing import Any, Literal, NamedTuple

from workflow_scripts.sources.dataset import Dataset


class Part(NamedTuple):
    """A part of the report, which shows the files of the target of the same name.

    It is shown if that target was asked for or is finished, and then brings in its `method`.
    With `always` it is shown whenever that method is, unless the config gives it no files.
    """

    heading: str
    method: Literal["hybrid", "paper", None] = None
    always: bool = False


# In reading order. docs/architecture.md says how to add one.
PARTS = {
    "group": Part("Across subjects", "hybrid"),
    "states": Part("States of the network", "hybrid"),
    "subjects": Part("The quality of all runs", "hybrid", always=True),
    "analyse": Part("Hybrid analysis (an extension)", "hybrid", always=True),
    "figures": Part("The paper's method: selected model and connections", "paper", always=True),
    "lag_choice": Part("The number of lags", "paper"),
    "paths": Part("Paths of the coefficients", "paper"),
    "loadings": Part("Aligned loadings (an extension)", "paper"),
    "forecast": Part("Forecast", "paper"),
    "responses": Part("Impulse responses", "paper"),
    "spillovers": Part("Spillovers", "paper"),
    "null_band": Part("Connections against chance", "paper"),
    "controls": Part("Controls for a rising count", "paper"),
    "convergence": Part("Convergence", "paper", always=True),
    "prediction": Part("Held-out prediction", "paper"),
    "sensitivity": Part("Sensitivity to the settings", "paper"),
    "quality": Part("Data quality"),
    "calibration": Part("Calibration of the Granger rules", "paper"),
    "simulation": Part("Monte Carlo study"),
}
HEADINGS = {name: part.heading for name, part in PARTS.items()}
# Targets that stand for a whole method.
_METHOD_OF_TARGET = {"fmri": "paper", "hybrid": "hybrid"}


def included(
    files: Mapping[str, Sequence[str]],
    requested: Collection[str],
    defaults: Collection[str],
    fits: Collection[str],
) -> dict[str, Sequence[str]]:
    """Return the files of the parts that were asked for, or are already finished on these `fits`.

    `defaults` are the targets that `all` stands for. With nothing else to show, their methods are.
    """
    wanted = set(requested) | _finished(files, fits)
    if "all" in requested:
        wanted |= set(defaults)
    methods = _methods_of(wanted)
    if not methods and "simulation" not in wanted:
        methods = _methods_of({"fmri", "hybrid"} & set(defaults))
    wanted |= {name for name, part in PARTS.items() if part.always and part.method in methods}
    if methods:
        wanted.add("quality")
    return {name: files[name] for name in PARTS if name in wanted and files.get(name)}


def _finished(files: Mapping[str, Sequence[str]], fits: Collection[str]) -> set[str]:
    finished = {name for name, paths in files.items() if paths and all(map(exists, paths))}
    # The files of these two bear no data set's name, so they may be left from other data.
    if "figures" not in finished:
        finished -= {"calibration"}
    for name in finished & {"group", "states"}:
        if _grouped(files[name]) != set(fits):
            finished.remove(name)
    return finished


def _methods_of(targets: Collection[str]) -> set[str]:
    methods = {name: part.method for name, part in PARTS.items()} | _METHOD_OF_TARGET
    return {method for target in targets if (method := methods.get(target))}


def handed_down(chosen: Iterable[str], by_the_run: bool) -> list[str]:
    """Return the sections that the run itself chose.

    A cluster's job plans anew without the run's targets, so it inherits the run's sections.
    """
    if by_the_run or "TVP_REPORT" not in os.environ:
        os.environ["TVP_REPORT"] = " ".join(chosen)
    return os.environ["TVP_REPORT"].split()


def _grouped(files: Sequence[str]) -> set[str]:
    summary = next(path for path in map(Path, files) if path.name == "summary.json")
    return set(json.loads(summary.read_bytes()).get("datasets", ()))


def memory_mb(
    config: dict[str, Any], sections: Collection[str], datasets: Iterable[Dataset]
) -> int:
    """Return the memory that the report needs.

    A fit's moments take about 80 bytes for each time, lag and pair. One is held at a time.
    """
    lags = config["model" if "figures" in sections else "hybrid"]["lags"]
    return 1000 + int(80e-6 * lags * max((d.rows * d.series**2 for d in datasets), default=0))


def dataset_of(path: Path | str, datasets: Collection[str]) -> str:
    """Name the data set in results/<preset>/<stage>/<data set>/..., or "" for the whole run."""
    _, _, *within_run = Path(path).parts
    is_nested = len(within_run) >= 3 and within_run[0] != "simulation"
    return within_run[1] if is_nested and within_run[1] in datasets else ""


def caption_name(path: Path | str) -> str:
    return "-".join(Path(path).with_suffix(".rst").parts[2:])


def captioned(files: Mapping[str, Sequence[str]]) -> list[tuple[str, str]]:
    """Return each figure's PNG and each table's TSV, with its analysis."""
    shown_as = {".png": ".png", ".tex": ".tsv"}
    return [
        (analysis, str(path.with_suffix(shown_as[path.suffix])))
        for analysis, paths in files.items()
        for path in map(Path, paths)
        if path.suffix in shown_as
    ]


def placement(analysis: str, path: str, datasets: Collection[str]) -> dict[str, Any]:
    """Return where `snakemake --report` lists a file."""
    kind = "figure" if path.endswith(".png") else "table"
    return {
        "category": HEADINGS[analysis],
        "subcategory": dataset_of(path, datasets) or "All data sets",
        "labels": {"item": f"{Path(path).stem.replace('_', ' ')} ({kind})"},
    }

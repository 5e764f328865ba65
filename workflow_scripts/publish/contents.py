"""Which of a run's files are published."""

from collections.abc import Iterable
from pathlib import Path

PUBLISHED = Path("results/published")
PROVENANCE = "provenance.json"
SIZE_LIMIT = 10_000_000
# Later data sets publish their numbers alone, so that the whole study fits the size limit.
ILLUSTRATED_DATASETS = 4

# What the scorecard reads of each data set, besides its tables.
NUMBERS = (
    "selection/{dataset}/dic.tsv",
    "selection/{dataset}/selected.json",
    "convergence/{dataset}/resampling.tsv",
    "connectivity/{dataset}/counts.tsv",
    "connectivity/{dataset}/model.json",
)


def small_files(files: Iterable[Path | str], datasets: list[str]) -> list[str]:
    """No PDFs, which repeat the PNGs, and no stored draws."""
    later = set(datasets[ILLUSTRATED_DATASETS:])
    return [
        str(path)
        for path in dict.fromkeys(map(Path, files))
        if path.suffix in (".tsv", ".json")
        or (path.suffix in (".png", ".tex") and path.parent.name not in later)
    ]

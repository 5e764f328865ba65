"""Which of a run's files are published, and which are scored. The Snakefile imports this."""

from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

from workflow_scripts.publish.paper import has_all_models, has_priors, paper_values
from workflow_scripts.sources.dataset import Dataset

PUBLISHED = Path("results/published")
PROVENANCE = "provenance.json"
SIZE_LIMIT = 20_000_000  # of which the folders that come with a clone take two thirds
# Later data sets publish their numbers alone, so that the whole study fits the size limit.
ILLUSTRATED_DATASETS = 4
# A test across subjects publishes only so many of its surest pairs, for the same reason.
MOST_PAIRS = 400


def scored(config: dict[str, Any], sections: Collection[str]) -> list[str]:
    """List the analyses that a run with these report sections sets beside the paper."""
    names = {"figures": "fmri", "controls": "controls", "simulation": "simulation"}
    data = config["data"]
    regions = [source.get("regions", data["regions"]) for source in data["sources"]]
    wanted = config["preset"] != "demo" and ("simulation" in sections or "paper" in regions)
    return [name for section, name in names.items() if wanted and section in sections]


def example_datasets(config: dict[str, Any], datasets: Iterable[Dataset]) -> list[str]:
    """List subject 1, run 1, whose networks the paper shows, if it is fitted as in the paper."""
    fmri = paper_values()["fmri"]
    first = [d.id for d in datasets if (d.subject, d.run, d.synthetic) == ("1", "1", False)]
    return first[:1] if has_priors(config, fmri) and has_all_models(config, fmri) else []


def small_files(files: Iterable[Path | str], datasets: list[str]) -> list[str]:
    """List the files to publish, without stored draws or the PDFs, which repeat the PNGs."""
    later = set(datasets[ILLUSTRATED_DATASETS:])
    return [
        str(path)
        for path in dict.fromkeys(map(Path, files))
        if path.suffix in (".tsv", ".json")
        or (path.suffix in (".png", ".tex") and path.parent.name not in later)
    ]

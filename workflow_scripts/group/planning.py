"""Which tests the config's `group` section asks for. The Snakefile imports this: keep it light."""

from pathlib import Path
from typing import Any, NamedTuple

from tvp_core.errors import InputError
from workflow_scripts.planning.cost import BASE_MEMORY_MB, Cost
from workflow_scripts.sources.dataset import Dataset, safe_id

SHARED_CHANGE = "shared_change"


class Contrast(NamedTuple):
    paired: bool  # of the difference between the two conditions, or of all runs
    by: str | None  # a column of the participants table


def contrasts(options: dict[str, Any]) -> dict[str, Contrast]:
    """By the stem of their files."""
    stems = {"network": False} | ({"conditions": True} if options["conditions"] else {})
    return {
        stem + (f"_by_{safe_id(by)}" if by else ""): Contrast(paired, by)
        for stem, paired in stems.items()
        for by in (None, *options["by"])
    }


def group_files(folder: Path, options: dict[str, Any]) -> list[Path]:
    """In the order in which the report shows them."""
    stems = [*contrasts(options), *[SHARED_CHANGE] * options["shared_stimulus"]]
    suffixes = ("png", "pdf", "tex", "tsv", "nc")
    return [folder / "summary.json", *(folder / f"{a}.{b}" for a in stems for b in suffixes)]


def group_cost(config: dict[str, Any], datasets: list[Dataset]) -> Cost:
    """A few copies of all lasting networks, and one whole result at a time."""
    entries = config["hybrid"]["lags"] * max(dataset.series for dataset in datasets) ** 2
    whole = entries * max(dataset.rows for dataset in datasets)
    products = len(contrasts(config["group"])) * config["group"]["permutations"] * entries
    seconds = 60 + len(datasets) * (1 + 2e-7 * whole) + (3e-8 + 4e-10 * len(datasets)) * products
    memory = len(datasets) * (0.5 + 6e-5 * entries) + 3e-5 * whole + 5e-3 * entries
    return Cost(seconds, BASE_MEMORY_MB + 300 + memory)


def check_group(options: dict[str, Any]) -> None:
    """What no key of the section can show alone."""
    if len(options["conditions"]) == 1:
        raise InputError("group.conditions must name two conditions, such as [task-a, task-b]")
    if bool(options["participants"]) != bool(options["by"]):
        raise InputError("group.participants and group.by, its columns to test, need each other")
    if options["adjust"] and not options["by"]:
        raise InputError("group.adjust needs group.by, the columns to test")

"""Which tests the config's `group` section asks for. The Snakefile imports this: keep it light."""

from pathlib import Path
from typing import Any, NamedTuple

from tvp_core.errors import InputError
from workflow_scripts.planning.cost import BASE_MEMORY_MB, Cost
from workflow_scripts.planning.source_digests import content_digest
from workflow_scripts.sources.dataset import Dataset, safe_id

STATISTICS = ("mean", "p", "significant")  # that are also written as matrices


class Question(NamedTuple):
    network: str
    paired: bool = False  # of the difference between the two conditions, or of all runs
    by: str | None = None  # a column of the participants table
    timing: bool = False  # whether changes coincide, and not which connections there are

    @property
    def topic(self) -> str:
        """What is asked of its network, in a form fit for a file's name."""
        asked = "shared_change" if self.timing else "conditions" if self.paired else "network"
        return asked + (f"_by_{safe_id(self.by)}" if self.by else "")

    @property
    def stem(self) -> str:
        if self.network == "lagged":
            return self.topic
        return "same_scan" + f"_{self.topic}".removeprefix("_network")

    def matrix_stem(self, statistic: str) -> str:
        label = "".join(filter(str.isalnum, self.topic.title()))
        return f"group_meas-{self.network.replace('_', '')}_desc-{label}_stat-{statistic}"


def questions(options: dict[str, Any], lags: int) -> list[Question]:
    """In the order in which the report shows them."""
    pairings = [False, True] if options["conditions"] else [False]
    asked = [(paired, by, False) for paired in pairings for by in (None, *options["by"])]
    asked += [(False, None, True)] * options["shared_stimulus"]
    networks = ["same_scan", "lagged"] if lags else ["same_scan"]
    return [Question(network, *question) for network in networks for question in asked]


def group_files(folder: Path, asked: list[Question]) -> list[Path]:
    suffixes = ("png", "pdf", "tex", "tsv", "nc")
    return [folder / "summary.json", *(folder / f"{a.stem}.{b}" for a in asked for b in suffixes)]


def matrix_files(folder: Path, asked: list[Question]) -> list[Path]:
    """Only the same-scan network's: whether the runs have lags shows only in their results."""
    sure = [question for question in asked if question.network != "lagged" and not question.timing]
    return [folder / f"{question.matrix_stem('mean')}_relmat.dense.tsv" for question in sure]


def table_digests(participants: str | None) -> list[str | None]:
    """The table and its sidecar are judged by their content, like the sources."""
    files = [Path(participants), Path(participants).with_suffix(".json")] if participants else []
    return [content_digest(str(file)) if file.exists() else None for file in files]


def group_cost(config: dict[str, Any], datasets: list[Dataset]) -> Cost:
    """A few copies of all lasting networks, and one whole result at a time."""
    options, lags = config["group"], config["hybrid"]["lags"]
    entries = (lags + 0.5) * max(dataset.series for dataset in datasets) ** 2
    whole = entries * max(dataset.rows for dataset in datasets)
    # A contrast has two null distributions, and a column to adjust for may hold several terms.
    terms = sum(4 + 8 * len(options["adjust"]) if q.by else 1 for q in questions(options, 0))
    products = terms * options["permutations"] * entries
    seconds = 60 + len(datasets) * (1 + 2e-7 * whole) + (1e-8 + 2e-10 * len(datasets)) * products
    memory = len(datasets) * (0.5 + 8e-5 * entries) + 3e-5 * whole + 5e-3 * entries
    return Cost(seconds, BASE_MEMORY_MB + 300 + memory)


def check_group(options: dict[str, Any]) -> None:
    """What no key of the section can show alone."""
    if len(options["conditions"]) == 1:
        raise InputError("group.conditions must name two conditions, such as [task-a, task-b]")
    if bool(options["participants"]) != bool(options["by"]):
        raise InputError("group.participants and group.by, its columns to test, need each other")
    if options["adjust"] and not options["by"]:
        raise InputError("group.adjust needs group.by, the columns to test")

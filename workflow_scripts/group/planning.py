"""Which tests the config's `group` section asks for. The Snakefile imports this: keep it light."""

from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any, NamedTuple

from tvp_core.errors import InputError
from workflow_scripts.common.files import read_json
from workflow_scripts.planning.cost import BASE_MEMORY_MB, Cost
from workflow_scripts.planning.source_digests import content_digest
from workflow_scripts.planning.superseded import unplanned
from workflow_scripts.sources.dataset import Dataset, safe_id
from workflow_scripts.sources.file_patterns import matching_files

STATISTICS = ("mean", "p", "significant")  # that are also written as matrices
Options = dict[str, Any]


class Topic(NamedTuple):
    """One kind of question, and when it is asked."""

    title: str
    networks: tuple[str, ...]  # of which it can be asked
    takes_columns: bool  # whether it is also asked of each column in `by`
    subjects: Callable[[Options], list[str]]  # what it is asked about; "" for no more than itself


_ALL = ("correlation", "same_scan", "lagged")
# In the order in which the report shows them, for each network.
TOPICS = {
    "conditions": Topic(
        "between conditions", _ALL, True, lambda o: [""] if o["conditions"] else []
    ),
    "following": Topic("following", _ALL[:1], True, lambda o: o["following"]),
    "network": Topic("", _ALL, True, lambda o: [""]),
    "shared_change": Topic(
        "shared change", _ALL[1:], False, lambda o: [""] if o["shared_stimulus"] else []
    ),
}


class Question(NamedTuple):
    """One test across subjects."""

    network: str
    topic: str  # a key of TOPICS
    by: str | None = None  # a column of the participants table
    regressor: str = ""  # that the connections may follow

    @property
    def name(self) -> str:
        """Return what is asked of its network, in a form fit for a file's name."""
        name = f"{self.topic}_{safe_id(self.regressor)}" if self.regressor else self.topic
        return f"{name}_by_{safe_id(self.by)}" if self.by else name

    @property
    def stem(self) -> str:
        if self.network == "lagged":
            return self.name
        return self.network + f"_{self.name}".removeprefix("_network")

    def matrix_stem(self, statistic: str) -> str:
        label = "".join(filter(str.isalnum, self.name.title()))
        return f"group_meas-{self.network.replace('_', '')}_desc-{label}_stat-{statistic}"


def questions(options: Options, lags: int) -> list[Question]:
    """List the tests that the options ask for, in the report's order: contrasts before means."""
    networks = _ALL[:1] if options["matrices"] else _ALL if lags else _ALL[:2]
    return [
        Question(network, name, by, subject)
        for network in networks
        for name, topic in TOPICS.items()
        if network in topic.networks
        for subject in topic.subjects(options)
        for by in ([*options["by"], None] if topic.takes_columns else [None])
    ]


def state_questions(options: Options) -> list[Question]:
    """List the comparisons of the subjects' states: each contrast that the networks get."""
    asked = (q for q in questions(options | {"following": []}, 0) if q.network == _ALL[0])
    return [q._replace(network="states") for q in asked if q.by or q.topic == "conditions"]


def group_files(folder: Path, asked: list[Question]) -> list[Path]:
    """List the summary, and each test's figure, table and Dataset, and a contrast's systems."""
    files = [folder / "summary.json"]
    for question in asked:
        files += [folder / f"{question.stem}.{end}" for end in ("png", "pdf", "tex", "tsv", "nc")]
        if question.network == "correlation":
            files += [folder / f"{question.stem}_systems.{end}" for end in ("tex", "tsv")]
    return files


def matrix_files(folder: Path, asked: list[Question]) -> list[Path]:
    """List a matrix of each test but the lagged ones, which only the runs' results can promise."""
    sure = [q for q in asked if q.network != "lagged" and q.topic != "shared_change"]
    return [folder / f"{question.matrix_stem('mean')}_relmat.dense.tsv" for question in sure]


def given_matrices(patterns: list[str]) -> list[str]:
    """List the files that `group.matrices` names."""
    files: list[str] = []
    for pattern in patterns:
        if not (found := matching_files(pattern)):
            raise InputError(f"group.matrices: no file matches {pattern}")
        files += map(str, found)
    return list(dict.fromkeys(files))


def superseded(folder: Path, planned: list[Path], datasets: Collection[str]) -> list[Path]:
    """List the files of tests that are no longer asked, or all if they were of other data sets."""
    summary = folder / "summary.json"
    if summary.exists() and set(read_json(summary).get("datasets", ())) != set(datasets):
        planned = []
    return unplanned(folder, planned)


def superseded_matrices(folder: Path, asked: list[Question], tests: Path) -> list[Path]:
    """List the matrices of tests that are no longer asked, or all if no test is left."""
    stems = {question.matrix_stem(name) for question in asked for name in STATISTICS}
    if not (tests / "summary.json").exists():
        stems = set()
    return [path for path in folder.glob("*") if path.name.rpartition("_relmat")[0] not in stems]


def table_digests(*tables: str | None) -> list[str | None]:
    """Return the checksums of tables and their sidecars, which are judged by content alone."""
    files = [
        file for table in tables if table for file in (table, Path(table).with_suffix(".json"))
    ]
    return [content_digest(str(file)) if Path(file).exists() else None for file in files]


def group_cost(config: dict[str, Any], datasets: list[Dataset], matrices: int = 0) -> Cost:
    """Allow for a few copies of all subjects' networks, and for one whole result at a time."""
    options, lags, runs = config["group"], config["hybrid"]["lags"], len(datasets) + matrices
    entries = (lags + 0.5) * max((dataset.series for dataset in datasets), default=400) ** 2
    whole = entries * max((dataset.rows for dataset in datasets), default=0)
    # A contrast has two null distributions, each of three products.
    terms = sum(6 if q.by else 1 for q in questions(options, 0))
    products = terms * options["permutations"] * entries
    seconds = 60 + runs * (1 + 2e-7 * whole) + (3e-9 + 3e-11 * runs) * products
    memory = runs * (0.5 + 8e-5 * entries) + 3e-5 * whole + 5e-3 * entries
    return Cost(seconds, BASE_MEMORY_MB + 300 + memory)


def states_cost(datasets: list[Dataset]) -> Cost:
    """Allow for two copies of all series, and for the likeness of the scans that are fitted."""
    values = sum(dataset.rows * dataset.series for dataset in datasets)
    return Cost(90 + 3e-6 * values, BASE_MEMORY_MB + 500 + 1e-5 * values)


def check_group(options: Options) -> None:
    """Refuse what no key of the section can show alone."""
    if len(options["conditions"]) == 1:
        raise InputError("group.conditions must name two conditions, such as [task-a, task-b]")
    if bool(options["participants"]) != bool(options["by"] or options["families"]):
        raise InputError("group.participants and group.by, its columns to test, need each other")
    for key in ("adjust", "reference"):
        if options[key] and not options["by"]:
            raise InputError(f"group.{key} needs group.by, the columns to test")
    if options["matrices"] and (options["shared_stimulus"] or options["following"]):
        raise InputError("group.shared_stimulus and group.following need series, and not matrices")

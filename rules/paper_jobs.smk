# The files, settings and costs that the rules of the paper's method share.

from itertools import product

from workflow_scripts.chain_files import sampling_options
from workflow_scripts.planning import checks, job_costs
from workflow_scripts.planning.configuration import Config, dataset_config
from workflow_scripts.planning.cost import Cost
from workflow_scripts.sources.dataset import Dataset

CHAINS = numbered(config["mcmc"]["chains"])
FIXED_MODEL = config["granger"]["model"]
GRANGER_RULES = {key: config["granger"][key] for key in ("delta", "threshold", "fdr")}


def stage_files(stage: str, *names: str) -> list[str]:
    return [f"{OUT}/{stage}/{{dataset}}/{name}" for name in names]


def selection_files(variant: str = "") -> list[str]:
    checked = "diagnostics.tsv", "resampling.tsv", "rank_limit.tsv"
    selected = stage_files(f"{variant}selection", "chains.tsv", "dic.tsv", "selected.json")
    return selected + stage_files(f"{variant}convergence", *checked)


def granger_files(variant: str = "") -> list[str]:
    names = "counts.tsv", "granger.npz", "pooled.npz", "model.json"
    return stage_files(f"{variant}connectivity", *names)


# What `DatasetResults` reads for its comparison, and for its networks.
SELECTION_FILES, GRANGER_FILES = [INFO, *selection_files()], [INFO, *granger_files()]


def network_model(variant: str = "") -> Path:
    """Return the file that names the networks' model. A fixed one waits for no selection."""
    selected = f"{variant}selection/{{dataset}}/selected.json"
    return OUT / ("fixed_model.json" if FIXED_MODEL else selected)


def check_files(check: str, dataset: str = "{dataset}/") -> dict[str, Any]:
    """Return the files that present a check, in reading order."""
    shown = {"figure": figure_files(dataset + check), "table": table_files(dataset + check)}
    return {"summary": f"{OUT}/{check}/{dataset}summary.json"} | shown


def check_target(check: str, dataset: str = "{dataset}/") -> Files:
    summary, figure, table = check_files(check, dataset).values()
    return each_dataset(summary, *figure, *table)


def chain_paths(wildcards: Wildcards) -> list[str]:
    grid, mcmc = map(settings_of(wildcards).get, ("model", "mcmc"))
    jobs = product(grid["configs"], sorted(grid["ranks"]), numbered(mcmc["chains"]))
    folder = f"{OUT}/{wildcards.variant}chains/{wildcards.dataset}"
    return [f"{folder}/{model}/rank-{rank}/chain-{chain}.npz" for model, rank, chain in jobs]


def connectivity_paths(wildcards: Wildcards) -> list[str]:
    folder = f"{OUT}/{wildcards.get('variant', '')}connectivity/{wildcards.dataset}"
    return [f"{folder}/chain-{n}.npz" for n in numbered(settings_of(wildcards)["mcmc"]["chains"])]


def sampler_ready(flag: str = "{dataset}", path: str = "general") -> str:
    """Return the input that makes a data set's first sampling jobs wait: see the rule `ready`."""
    return ancient(f"{OUT}/flags/ready/{path}/{flag}.ok")


def series_to_check(wildcards: Wildcards) -> list[Path]:
    """List every series that the requested targets will sample from, and those already made."""
    targets = requested()
    if "publish" in targets:
        targets = targets - {"publish"} | set(config["publish"]["include"])
    wanted = set()
    for target in targets:
        parts = set(Path(target).with_suffix("").parts)
        if not parts & {"simulation", "scorecard"}:
            variants = VARIANTS if target == "sensitivity" else [""]
            wanted.update(product(variants, parts & DATASETS.keys() or DATASETS))
    paths = {
        (variant, dataset): OUT / f"{variant}series/{dataset}.tsv"
        for variant, dataset in product(VARIANTS, DATASETS)
    }
    return [path for key, path in paths.items() if key in wanted or path.exists()]


def dataset_of(wildcards: Wildcards) -> Dataset:
    """Return a job's data set, which for the calibration is the one that it imitates."""
    name = wildcards.get("dataset")
    return DATASETS[name or require_datasets() and checks.calibration_dataset(config, DATASETS)]


def results_of(wildcards: Wildcards) -> dict[str, Any]:
    """Return the arguments of a script's `DatasetResults`."""
    return {
        "out": OUT,
        "dataset": dataset_of(wildcards).id,
        "variant": wildcards.get("variant", ""),
    }


def settings_of(wildcards: Wildcards) -> Config:
    return dataset_config(VARIANTS[wildcards.get("variant", "")], dataset_of(wildcards))


def chain_options(wildcards: Wildcards) -> dict[str, Any]:
    return sampling_options(settings_of(wildcards), wildcards.get("config"))


def chain_job_cost(wildcards: Wildcards, input: Namedlist) -> Cost:
    return job_costs.chain(VARIANTS[wildcards.get("variant", "")], dataset_of(wildcards), wildcards)


def replay_job_cost(wildcards: Wildcards, input: Namedlist) -> Cost:
    return job_costs.replay(VARIANTS[wildcards.get("variant", "")], dataset_of(wildcards))


def network_memory(wildcards: Wildcards, attempt: int) -> int:
    """Return the MB that the posterior's moments take: about 80 bytes for each time, lag and pair."""
    dataset = dataset_of(wildcards)
    return attempt * (800 + int(80e-6 * dataset.rows * config["model"]["lags"] * dataset.series**2))
